package main

import (
	"fmt"
	"os/exec"
	"strings"
)

// roofline leaves the measuring to the package of the pass, which is internal.
func (b *bench) roofline() error {
	b.report.heading("The passes against the roofline")
	args := []string{"test", "-run", "^$", "-bench", "Roofline|TwoCores", "./nmfkit/internal/pass"}
	b.report.text("From `go %s`.", strings.Join(args, " "))
	out, err := exec.Command("go", args...).CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	t := newTable("benchmark", "measured")
	for line := range strings.Lines(string(out)) {
		fields := strings.Fields(line) // A name, a count, then pairs of a value and its unit.
		if len(fields) < 4 || !strings.HasPrefix(fields[0], "Benchmark") {
			continue
		}
		var metrics []string
		for i := 2; i+1 < len(fields); i += 2 {
			metrics = append(metrics, fields[i]+" "+fields[i+1])
		}
		t.row(strings.TrimPrefix(fields[0], "Benchmark"), strings.Join(metrics, ", "))
	}
	if len(t.rows) == 0 {
		return fmt.Errorf("no benchmark ran: %s", out)
	}
	b.report.table(t)
	return nil
}
