package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"runtime"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/internal/atomicfile"
)

// A report is Markdown, which is also printed as it grows.
type report struct{ markdown strings.Builder }

func (r *report) text(format string, args ...any) {
	fmt.Fprintf(io.MultiWriter(&r.markdown, os.Stdout), format+"\n\n", args...)
}

func (r *report) heading(title string) { r.text("## %s", title) }

func (r *report) table(t *table) {
	if len(t.rows) > 0 {
		r.text("%s\n|---|%s\n%s", tableLine(t.header), strings.Repeat("--:|", len(t.header)-1), strings.Join(collect(t.rows, tableLine), "\n"))
	}
}

func (r *report) save(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := fmt.Fprintln(w, strings.TrimSpace(r.markdown.String()))
		return err
	})
}

type table struct {
	header []string
	rows   [][]string
}

func newTable(header ...string) *table { return &table{header: header} }

func (t *table) row(cells ...string) { t.rows = append(t.rows, cells) }

func tableLine(cells []string) string { return "| " + strings.Join(cells, " | ") + " |" }

func (b *bench) describeRun() {
	b.report.text("# nmfkit beside scikit-learn")
	if b.sklearn.reuse {
		b.report.text("**A tuning run: scikit-learn's side may be stored from an earlier run. Don't publish these ratios.**")
	}
	b.report.text("- %s, %d cores, %s/%s\n- nmfkit on %s, with NMFKIT_KERNEL %s\n- %s\n- Starts or repeats for each figure: %d",
		processor(), runtime.NumCPU(), runtime.GOOS, runtime.GOARCH,
		runtime.Version(), cmp.Or(os.Getenv("NMFKIT_KERNEL"), "unset"), b.sklearn.versions, b.starts)
}

func processor() string {
	name := "An unnamed processor"
	info, _ := os.ReadFile("/proc/cpuinfo") // Only Linux has it.
	if m := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); m != nil {
		name = string(m[1])
	}
	switch {
	case cpu.X86.HasAVX512F:
		name += " with AVX-512"
	case cpu.X86.HasAVX2:
		name += " with AVX2"
	}
	return name
}

func duration(seconds float64) string {
	switch {
	case math.IsInf(seconds, 1):
		return "miss"
	case seconds >= 0.9995:
		return fmt.Sprintf("%.2f s", seconds)
	}
	return fmt.Sprintf("%.3g ms", 1000*seconds)
}

func times(ratio float64) string {
	if ratio < 3 {
		return fmt.Sprintf("%.2f×", ratio)
	}
	return fmt.Sprintf("%.1f×", ratio)
}

func speedUp(ratio float64) string {
	if ratio == 0 {
		return "miss"
	}
	return times(ratio)
}

func megabytes(n float64) string { return fmt.Sprintf("%.1f MB", n/1e6) }

func threadCount(n int) string {
	if n == 1 {
		return "1 thread"
	}
	return fmt.Sprint(n, " threads")
}

func collect[T, U any](items []T, f func(T) U) []U {
	out := make([]U, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

func median[T any](items []T, f func(T) float64) float64 { return scoring.Median(collect(items, f)) }
