//go:build !linux

package pass

// yieldProcessor does nothing here, so a helper learns of a busy machine only when it is suspended.
func yieldProcessor() {}
