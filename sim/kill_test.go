//go:build linux

package sim_test

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/sim"
)

const victimVariable = "BASEBAND_TEST_VICTIM"

func victimConfig(dir string) sim.Config {
	cfg := burstyConfig(dir)
	cfg.Trials, cfg.Errors = 200_003, 500
	return cfg
}

// victim prepares to run the test again in another process.
func victim(t *testing.T, dir string) *exec.Cmd {
	if testing.Short() {
		t.Skip("starts processes, which an emulator may not")
	}
	cmd := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), victimVariable+"="+dir)
	return cmd
}

// beVictim runs slowly, saves all the time, and waits to be killed.
func beVictim(t *testing.T, dir string) {
	sim.SetSaveInterval(time.Millisecond)
	started := sync.OnceFunc(func() { fmt.Println("started") })
	testkit.Must(sim.Run(t.Context(), victimConfig(dir), func() (sim.Link, error) {
		started()
		return func(b *sim.Batch) error {
			time.Sleep(200 * time.Microsecond)
			return bursty(b)
		}, nil
	}))
}

func TestSurvivesKillsAtRandomMoments(t *testing.T) {
	if dir := os.Getenv(victimVariable); dir != "" {
		beVictim(t, dir)
		return
	}
	t.Parallel()
	cfg, r := victimConfig(t.TempDir()), testkit.Rand(1)
	cfg.State.Damaged = func(err error) { t.Error(err) }
	left := func() int64 {
		trial := cfg
		trial.State.Dir, trial.Workers = t.TempDir(), 1
		require.NoError(t, os.CopyFS(trial.State.Dir, os.DirFS(cfg.State.Dir)))
		return finish(t, trial)
	}
	whole := left()
	for kills, before := 0, whole; kills < 12 || before == whole; kills++ {
		victim := victim(t, cfg.State.Dir)
		out := testkit.Must(victim.StdoutPipe())
		require.NoError(t, victim.Start())
		require.Equal(t, "started\n", testkit.Must(bufio.NewReader(out).ReadString('\n')))
		time.Sleep(time.Duration(r.Int64N(int64(kills+1) * 1e7)))
		require.NoError(t, victim.Process.Kill())
		require.Error(t, victim.Wait())
		now := left()
		require.LessOrEqual(t, now, before, "saved work was lost")
		before = now
	}
	finish(t, cfg)
	require.Len(t, testkit.Must(os.ReadDir(cfg.State.Dir)), 1, "files left over")
}

// A limit on the size of files cuts a write short as a full disk does. It
// holds for a whole process, so the test gets one of its own.
func TestFullDiskLosesNothing(t *testing.T) {
	if os.Getenv(victimVariable) == "" {
		out, err := victim(t, t.TempDir()).CombinedOutput()
		require.NoError(t, err, "%s", out)
		return
	}
	cfg := burstyConfig(t.TempDir())
	finish(t, cfg)
	var old syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &old))
	size := testkit.Must(os.Stat(stateFiles(cfg.State.Dir)[0])).Size()
	cfg.Trials = 40_000
	for _, room := range []int64{size / 2, size + 50} {
		require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(room), Max: old.Max}))
		_, _, err := attempt(cfg)
		require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &old))
		require.ErrorIs(t, err, syscall.EFBIG)
		require.ErrorContains(t, err, "saving the state")
	}
	require.EqualValues(t, 2*20_000, finish(t, cfg))
}
