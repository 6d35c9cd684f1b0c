package sim

import "time"

// SetSaveInterval lets a test aim its kills at saves.
func SetSaveInterval(d time.Duration) { saveInterval = d }
