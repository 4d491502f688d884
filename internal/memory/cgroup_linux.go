package memory

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// controlGroupLimit returns the lowest memory limit of the process's control group and
// of the groups above it, in cgroup v1 or v2. It is +Inf if there is none.
func controlGroupLimit(root fs.FS) float64 {
	lowest := math.Inf(1)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // What cannot be read sets no limit.
	for line := range strings.Lines(string(groups)) {
		// A line is "id:controllers:group", and v2 lists no controllers.
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		var mount, file string
		switch {
		case len(fields) < 3:
			continue
		case fields[1] == "":
			mount, file = "sys/fs/cgroup", "memory.max"
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		default:
			continue
		}
		// A container may see its own group at the top of the mount, which this walk reaches last.
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			text, _ := fs.ReadFile(root, path.Join(mount, group, file))
			if size, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
				lowest = min(lowest, float64(size))
			}
			if group == "/" {
				break
			}
		}
	}
	return lowest
}
