package memory

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/sys/unix"
)

func TestControlGroupLimit(t *testing.T) {
	for name, c := range map[string]struct {
		files []string
		want  float64
	}{
		"no groups":       {nil, math.Inf(1)},
		"v2, unlimited":   {[]string{"proc/self/cgroup", "0::/\n", "sys/fs/cgroup/memory.max", "max\n"}, math.Inf(1)},
		"v2, a container": {[]string{"proc/self/cgroup", "0::/\n", "sys/fs/cgroup/memory.max", "4000\n"}, 4000},
		"v2, a step of a job": {[]string{
			"proc/self/cgroup", "0::/job/step\n", "sys/fs/cgroup/job/step/memory.max", "9000\n", "sys/fs/cgroup/job/memory.max", "3000\n",
		}, 3000},
		"v1, a container that sees the host's names": {[]string{
			"proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/abc\n0::/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes", "2000\n",
		}, 2000},
	} {
		root := fstest.MapFS{}
		for i := 0; i < len(c.files); i += 2 {
			root[c.files[i]] = &fstest.MapFile{Data: []byte(c.files[i+1])}
		}
		if got := controlGroupLimit(root); got != c.want {
			t.Errorf("%s: the limit is %g, want %g", name, got, c.want)
		}
	}
}

func TestAddressSpaceLimitCountsWhatIsMapped(t *testing.T) {
	var original unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_AS, &original); err != nil {
		t.Fatal(err)
	}
	lowered := unix.Rlimit{Cur: uint64((mappedBytes(0) + 500e6) / usableShare), Max: original.Max}
	if err := unix.Setrlimit(unix.RLIMIT_AS, &lowered); err != nil {
		t.Skip("cannot lower the limit: ", err)
	}
	defer func() { _ = unix.Setrlimit(unix.RLIMIT_AS, &original) }()
	if err := Check(700e6); err == nil || !strings.Contains(err.Error(), "ulimit -v") {
		t.Errorf("the error is %v, want one that names ulimit -v", err)
	}
}
