package sim_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/sim"
)

func sampleConfig(dir string) sim.Config {
	cfg := burstyConfig(dir)
	cfg.Points, cfg.Trials = []float64{0.1, 0.02}, 403
	return cfg
}

// The sample never changes. Every release must read it, and draw the same
// numbers as the release that wrote it.
func TestOpensVersion1(t *testing.T) {
	cfg := sampleConfig(t.TempDir())
	cfg.State.Damaged = func(err error) { t.Error(err) }
	require.NoError(t, os.CopyFS(cfg.State.Dir, os.DirFS("testdata/version1")))
	require.Zero(t, finish(t, merging(cfg)))
	cfg.Trials = 1000
	require.EqualValues(t, 2*600, finish(t, cfg))
}

func TestDamageIsReportedAndNeverCounted(t *testing.T) {
	cfg := sampleConfig(t.TempDir())
	finish(t, cfg)
	path := stateFiles(cfg.State.Dir)[0]
	sound, want := testkit.Must(os.ReadFile(path)), unbroken(t, cfg)
	var reports []error
	cfg.State.Damaged = func(err error) { reports = append(reports, err) }
	merge := func(data []byte) error {
		reports = nil
		require.NoError(t, os.WriteFile(path, data, 0o666))
		curves, _, err := attempt(merging(cfg))
		if err == nil {
			require.Equal(t, want, curves)
		}
		return err
	}
	for i := 0; i < len(sound)-1; i += shortOr(101, 7) {
		altered := slices.Clone(sound)
		altered[i] ^= 1
		for _, data := range [][]byte{altered, sound[:i]} {
			if err := merge(data); err != nil {
				require.ErrorIs(t, err, sim.ErrIncomplete)
			}
			require.Len(t, reports, 1, "byte %d", i)
			require.ErrorContains(t, reports[0], path)
		}
	}

	for _, end := range []string{"\r\n", "\r", " \t\n"} {
		require.NoError(t, merge(append([]byte("\ufeff"), bytes.ReplaceAll(sound, []byte("\n"), []byte(end))...)))
		require.Empty(t, reports)
	}
	require.ErrorContains(t, merge(nil), "all that is saved there is damaged")
	require.ErrorContains(t, merge(bytes.Replace(sound, []byte("state 1"), []byte("state 2"), 1)), "format version 2, want 1")

	torn := sound[:bytes.LastIndex(sound, []byte("\nend"))-3]
	require.Error(t, merge(torn))
	require.EqualValues(t, 3, finish(t, cfg), "the trials of the torn line")
	require.Equal(t, torn, testkit.Must(os.ReadFile(path+".damaged")))
	reports = nil
	require.Zero(t, finish(t, cfg))
	require.Empty(t, reports)
}

func TestFolderThatCannotBeMade(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(file, nil, 0o666))
	_, trials, err := attempt(burstyConfig(file))
	require.ErrorContains(t, err, file)
	require.Zero(t, trials)
}
