package sim

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
)

// A journal is the file of one process. No other process writes to its name,
// so no lock is needed, even if a share runs twice at once. It takes over the
// records of the share's older files and then removes those.
type journal struct {
	dir, name string
	share     Share
	encoder   encoder
	ledgers   map[float64]*ledger
	saved     []byte // the text in the file
	older     []olderFile
	scraps    []string
}

func uniqueID() string { return fmt.Sprintf("%016x", rand.Uint64()) }

func newJournal(dir string, h header, found *contents) (*journal, error) {
	j := &journal{
		dir: dir, share: h.share, encoder: newEncoder(h), ledgers: map[float64]*ledger{},
		older: found.older, scraps: found.scraps,
	}
	j.name = j.newName()
	for point, records := range found.inherited {
		records, err := sortRecords(point, records)
		if err != nil {
			return nil, err
		}
		j.ledger(point).records = records
	}
	return j, nil
}

func (j *journal) newName() string { return j.share.filePrefix() + uniqueID() + stateSuffix }

func (j *journal) path(name string) string { return filepath.Join(j.dir, name) }

func (j *journal) ledger(point float64) *ledger {
	if j.ledgers[point] == nil {
		j.ledgers[point] = &ledger{point: point}
	}
	return j.ledgers[point]
}

// text returns the file for what s has done. That includes batches which wait
// for a slow one before them: all of them in the last save, and otherwise
// those that were waiting at the save before.
func (j *journal) text(s *schedule, last bool) []byte {
	text, lines := append(make([]byte, 0, len(j.saved)+4096), j.encoder.head...), 0
	points := slices.Sorted(maps.Keys(j.ledgers))
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, point := range points {
		text = j.ledgers[point].appendLines(text, j.encoder)
		lines += len(j.ledgers[point].records)
	}
	for n := s.counted; n < s.dealt; n++ {
		if t := s.ticket(n); t.finished && !t.course.done {
			if t.overdue || last {
				text = j.encoder.appendRecord(text, t.course.point, t.record)
				lines++
			}
			t.overdue = true
		}
	}
	return j.encoder.appendEnd(text, lines)
}

func (j *journal) save(s *schedule, last bool) error {
	text := j.text(s, last)
	if bytes.Equal(text, j.saved) {
		return nil
	}
	err := replaceFile(j.path(j.name), text)
	// Another process of this share may take the temporary file for a scrap.
	for try := 0; try < 8 && errors.Is(err, fs.ErrNotExist); try++ {
		err = replaceFile(j.path(j.name), text)
	}
	if err != nil {
		return arg.Errorf("saving the state: %w", err)
	}
	j.saved = text
	j.tidy()
	return nil
}

// replaceFile leaves either the old text or the new, whatever happens.
func replaceFile(path string, text []byte) error {
	temporary := path + ".tmp"
	f, err := os.Create(temporary)
	if err != nil {
		return err
	}
	_, err = f.Write(text)
	if err = cmp.Or(err, f.Sync(), f.Close()); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		discard(temporary)
	}
	return err
}

// tidy removes the files whose records are now in the journal. The writer of
// one may still be running, so it is first moved out of that writer's reach,
// and stays if it has changed since it was read. A damaged file is set aside.
func (j *journal) tidy() {
	if len(j.older) > 0 {
		// The new name must reach the disk before the old ones go. Some file
		// systems cannot sync a folder.
		if dir, err := os.Open(j.dir); err == nil {
			_, _ = dir.Sync(), dir.Close()
		}
	}
	for _, old := range j.older {
		moved := j.path(j.newName())
		if os.Rename(j.path(old.name), moved) != nil {
			continue
		}
		switch data, err := os.ReadFile(moved); {
		case err != nil || !bytes.Equal(data, old.data):
		case old.damaged:
			_ = os.Rename(moved, j.path(old.name+".damaged")) // or it is reported again
		default:
			discard(moved)
		}
	}
	for _, name := range j.scraps {
		discard(j.path(name))
	}
	j.older, j.scraps = nil, nil
}

// discard removes a file that does no harm if it stays.
func discard(path string) { _ = os.Remove(path) }
