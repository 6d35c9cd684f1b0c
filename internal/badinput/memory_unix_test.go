//go:build unix

package badinput

import (
	"math"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/baseband/baseband/internal/check"
	"github.com/baseband/baseband/internal/testkit"
)

const guarded = true

func reserve(size int) ([]byte, error) {
	return unix.Mmap(-1, 0, size, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
}

func guardedRoom() []byte {
	room := testkit.Must(reserve(3 * roomSize))[roomSize : 2*roomSize]
	if err := unix.Mprotect(room, unix.PROT_READ|unix.PROT_WRITE); err != nil {
		panic(err)
	}
	return room
}

// void is address space with no memory behind it, or nil if there is too little.
var void = sync.OnceValue(func() []byte {
	const size = 17 * check.MaxInput
	space, err := reserve(min(size, math.MaxInt))
	if err != nil || int64(len(space)) < size {
		return nil
	}
	return space
})
