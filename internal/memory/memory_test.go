package memory

import (
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"
)

func TestCheckNamesTheLimit(t *testing.T) {
	if err := Check(10e6); err != nil {
		t.Fatal(err)
	}
	defer Simulate(50e6)()
	for _, bytes := range []float64{100e6, 1e30, math.Inf(1), math.NaN()} {
		err := Check(bytes)
		if _, ok := errors.AsType[*Error](err); !ok || !strings.Contains(err.Error(), "that the test allows") {
			t.Errorf("%g bytes: the error is %v", bytes, err)
		}
	}
}

func TestLiveMemoryCountsAndGarbageDoesNot(t *testing.T) {
	defer Simulate(100e6)()
	held := make([]byte, 70e6)
	if Check(60e6) == nil || Available() > 40e6 {
		t.Errorf("with 70 of 100 MB in use, %g bytes are available", Available())
	}
	runtime.KeepAlive(held)
	if err := Check(60e6); err != nil {
		t.Errorf("once the memory is garbage: %v", err)
	}
}
