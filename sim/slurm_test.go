package sim_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/sim"
)

// leaveSlurm hides the job, if any, that the tests run in.
func leaveSlurm() {
	for _, setting := range os.Environ() {
		if name, _, _ := strings.Cut(setting, "="); strings.HasPrefix(name, "SLURM_") {
			_ = os.Unsetenv(name) // fails only for a bad name
		}
	}
}

func TestMain(m *testing.M) {
	leaveSlurm()
	m.Run()
}

func setSlurm(t *testing.T, settings string) {
	leaveSlurm()
	for setting := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(setting, "=")
		t.Setenv("SLURM_"+name, value)
	}
	t.Cleanup(leaveSlurm)
}

func array(id, first, last, step, count int) string {
	return strings.ReplaceAll(fmt.Sprintf("@ID=%d @MIN=%d @MAX=%d @STEP=%d @COUNT=%d ", id, first, last, step, count), "@", "ARRAY_TASK_")
}

func TestShareFromSlurm(t *testing.T) {
	const srun = "STEP_ID=0 STEP_NUM_TASKS=3 NTASKS=8 PROCID=2"
	for settings, want := range map[string]string{
		"":                                     "0/1",
		"JOB_ID=7 NTASKS=1 PROCID=0":           "0/1",
		"JOB_ID=7 NTASKS=4 PROCID=0":           "0/1",
		"STEP_ID=4294967290 NTASKS=4 PROCID=0": "0/1",
		srun:                                   "2/3",
		array(5, 5, 5, 1, 1):                   "0/1",
		array(0, 0, 3, 1, 4):                   "0/4",
		array(4, 1, 4, 1, 4):                   "3/4",
		array(17, 7, 22, 5, 4):                 "2/4",
		array(17, 7, 22, 5, 4) + srun:          "8/12",
		array(9, 1, 4, 1, 4):                   "SLURM_ARRAY_TASK_ID is 9",
		array(1, 1, 4, 1, 5):                   "SLURM_ARRAY_TASK_COUNT is 5",
		"ARRAY_TASK_ID=1":                      "SLURM_ARRAY_TASK_MIN",
		"ARRAY_TASK_ID=x":                      `SLURM_ARRAY_TASK_ID is "x"`,
		"STEP_NUM_TASKS=2 PROCID=2":            "SLURM_PROCID is 2",
		array(0, 0, 999_999, 1, 1e6) + srun:    "1000000 × 3 tasks",
	} {
		setSlurm(t, settings)
		if share, err := (sim.State{Dir: "unused"}).OwnShare(); strings.Contains(want, "/") {
			require.NoError(t, err, settings)
			require.Equal(t, want, share.String(), settings)
		} else {
			require.ErrorContains(t, err, want)
		}
		for _, state := range []sim.State{{}, {Dir: "unused", Merge: true}, {Dir: "unused", Share: sim.Share{Count: 1}}} {
			share, err := state.OwnShare()
			require.NoError(t, err)
			require.Equal(t, sim.Share{Count: 1}, share)
		}
	}
}

func TestArrayGivenAsAList(t *testing.T) {
	cfg := burstyConfig(t.TempDir())
	var sum int64
	for _, id := range []int{4, 900, 3, 2, 4, 11, 3} { // 4 and 3 are queued again
		setSlurm(t, array(id, 2, 900, 1, 5))
		_, trials, err := attempt(cfg)
		require.NoError(t, err)
		require.Less(t, trials, 2*cfg.Trials/4)
		sum += trials
	}
	require.Equal(t, 2*cfg.Trials, sum)
	finish(t, merging(cfg))
}
