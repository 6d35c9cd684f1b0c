package sim

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
)

// An environment reads Slurm's variables and keeps the first error.
type environment struct{ err error }

const unset = -1

func (e *environment) number(name string, otherwise int64) int64 {
	text := os.Getenv(name)
	if text == "" {
		return otherwise
	}
	n, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		e.err = cmp.Or(e.err, fmt.Errorf("%s is %q, want a whole number", name, text))
		return otherwise
	}
	return int64(n)
}

func slurmShare(dir string) (Share, error) {
	step, err := stepShare()
	if err != nil {
		return Share{}, err
	}
	array, err := arrayShare(dir)
	if err != nil {
		return Share{}, err
	}
	if array.Count > maxShares/step.Count {
		return Share{}, fmt.Errorf("there are %d × %d tasks, want at most %d", array.Count, step.Count, maxShares)
	}
	return Share{array.Index*step.Count + step.Index, array.Count * step.Count}, nil
}

// stepShare is the place of a process among those of one srun. SLURM_NTASKS
// alone does not tell: a batch script has it too, and runs only once.
func stepShare() (Share, error) {
	const specialSteps = 0xfffffff0 // from here on: batch scripts and salloc's shell
	var env environment
	if step := env.number("SLURM_STEP_ID", unset); step >= specialSteps || step == unset && os.Getenv("SLURM_STEP_NUM_TASKS") == "" {
		return wholeRun, env.err
	}
	count, index := env.number("SLURM_STEP_NUM_TASKS", env.number("SLURM_NTASKS", 1)), env.number("SLURM_PROCID", 0)
	if index >= count || count > maxShares {
		return Share{}, fmt.Errorf("SLURM_PROCID is %d of %d tasks, want one of at most %d, counted from 0", index, count, maxShares)
	}
	return Share{int(index), int(count)}, env.err
}

// arrayShare is the place of a job in its array.
func arrayShare(dir string) (Share, error) {
	var env environment
	id := env.number("SLURM_ARRAY_TASK_ID", unset)
	if id == unset {
		return wholeRun, env.err
	}
	first, last := env.number("SLURM_ARRAY_TASK_MIN", unset), env.number("SLURM_ARRAY_TASK_MAX", unset)
	step := max(env.number("SLURM_ARRAY_TASK_STEP", 1), 1)
	regular := (last-first)/step + 1
	count, job := env.number("SLURM_ARRAY_TASK_COUNT", regular), env.number("SLURM_ARRAY_JOB_ID", 0)
	switch most := min(last-first+1, maxShares); {
	case env.err != nil:
		return Share{}, env.err
	case first == unset || id < first || id > last:
		return Share{}, fmt.Errorf("SLURM_ARRAY_TASK_ID is %d, want it between SLURM_ARRAY_TASK_MIN and SLURM_ARRAY_TASK_MAX", id)
	case count < 1 || count > most:
		return Share{}, fmt.Errorf("SLURM_ARRAY_TASK_COUNT is %d, want 1 to %d", count, most)
	case count == regular && (id-first)%step == 0:
		return Share{int((id - first) / step), int(count)}, nil
	}
	places := filepath.Join(dir, fmt.Sprintf("array-%d-%d-%d-%d", job, first, last, count))
	return reserve(places, id, Share{int((id - first) * (count - 1) / max(last-first, 1)), int(count)})
}

// reserve returns the first share, from guess on, that is free or already this
// task's. A share is taken by linking a file with the task's id to its index,
// which only one task can do, also over NFS.
func reserve(dir string, id int64, guess Share) (Share, error) {
	claim, text := filepath.Join(dir, uniqueID()+".tmp"), fmt.Sprintln(id)
	if err := cmp.Or(os.MkdirAll(dir, 0o777), os.WriteFile(claim, []byte(text), 0o666)); err != nil {
		return Share{}, err
	}
	defer discard(claim)
	for i := range guess.Count {
		share := Share{(guess.Index + i) % guess.Count, guess.Count}
		place := filepath.Join(dir, strconv.Itoa(share.Index))
		if err := os.Link(claim, place); err != nil && !errors.Is(err, fs.ErrExist) {
			return Share{}, err
		}
		if owner, err := os.ReadFile(place); err != nil || string(owner) == text {
			return share, err
		}
	}
	return Share{}, fmt.Errorf("other tasks have taken all %d shares in %s", guess.Count, dir)
}
