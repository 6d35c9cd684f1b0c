//go:build !unix

package badinput

const guarded = false

func guardedRoom() []byte { return make([]byte, roomSize) }

func void() []byte { return nil }
