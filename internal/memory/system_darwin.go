package memory

import "golang.org/x/sys/unix"

func systemLimits(used, _ float64) []limit {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []limit{newLimit("that the machine has", float64(size), used)}
}
