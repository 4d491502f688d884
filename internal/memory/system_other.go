//go:build !linux && !darwin && !windows

package memory

func systemLimits(_, _ float64) []limit { return nil }
