package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var globalMemoryStatusEx = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// memoryStatus is Windows' MEMORYSTATUSEX.
type memoryStatus struct {
	length        uint32
	_             uint32
	totalPhysical uint64
	_             [6]uint64
}

func systemLimits(used, _ float64) []limit {
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	succeeded, _, _ := globalMemoryStatusEx.Call(uintptr(unsafe.Pointer(&status)))
	if succeeded == 0 {
		return nil
	}
	return []limit{newLimit("that the machine has", float64(status.totalPhysical), used)}
}
