// Package clitest drives an example's command line from its tests.
package clitest

import (
	"bytes"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/internal/testkit"
)

// Execute runs a command line, split at spaces, and returns its output.
func Execute(t testing.TB, e cli.Example, line string) (string, error) {
	var out bytes.Buffer
	err := e.Execute(t.Context(), strings.Fields(line), &out, io.Discard)
	return out.String(), err
}

// Sweep runs sweep with the given flags and returns its rows.
func Sweep(t testing.TB, e cli.Example, flags string) []testkit.Row {
	t.Helper()
	out, err := Execute(t, e, "sweep "+flags)
	require.NoError(t, err)
	return testkit.ParseTable(t, out)
}

// Refuses requires sweep to fail, print nothing and name the cause in one line.
func Refuses(t testing.TB, e cli.Example, flags, cause string) {
	t.Helper()
	out, err := Execute(t, e, "sweep "+flags)
	require.ErrorContains(t, err, cause, flags)
	require.NotContains(t, err.Error(), "\n", flags)
	require.Empty(t, out, flags)
}

// Draws runs the first form with the given flags, such as a small -trials,
// requires a PNG and a CSV file for each name, and returns the output.
func Draws(t testing.TB, e cli.Example, flags string, names ...string) string {
	t.Helper()
	var out bytes.Buffer
	dir := t.TempDir()
	require.NoError(t, e.Execute(t.Context(), append(strings.Fields(flags), "-out", dir), &out, io.Discard))
	for _, name := range names {
		require.FileExists(t, filepath.Join(dir, name+".png"))
		testkit.ReadTable(t, filepath.Join(dir, name+".csv"))
	}
	return out.String()
}
