package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz"
)

// A fileRun is the way from a file to a model and, if no rank was given, on to a saved report.
type fileRun struct {
	OpenSeconds, FitSeconds, ReportSeconds float64
	// SilentSeconds is the longest time without a line on the standard error or a call of the observer.
	SilentSeconds  float64
	PeakBytes      float64
	NonZeros, Rank int
	Method         string
}

func (b *bench) atlas() error {
	threads := slices.Max(b.threads)
	b.report.heading("From a large file to a report")
	b.report.text("Generated counts of rank %d in an `.h5ad` file, through `Fit()` with no rank, on %s.", countsRank, threadCount(threads))
	t := newTable("cells × genes", "non-zeros", "`Open`", "`Fit`", "the report", "in all", "peak memory", "longest wait for progress", "found")
	defer func() { b.report.table(t) }()
	for _, file := range []countsFile{tenthAtlas, wholeAtlas} {
		run, err := b.inOwnProcess(file, 0, threads)
		if err != nil {
			return err
		}
		t.row(fmt.Sprintf("%d×%d", file.cells, file.genes), fmt.Sprint(run.NonZeros), duration(run.OpenSeconds), duration(run.FitSeconds),
			duration(run.ReportSeconds), duration(run.OpenSeconds+run.FitSeconds+run.ReportSeconds), megabytes(run.PeakBytes),
			duration(run.SilentSeconds), fmt.Sprintf("rank %d, by %s", run.Rank, run.Method))
	}
	return nil
}

// inOwnProcess makes a fileRun in a new process, whose peak memory is that of the run alone.
func (b *bench) inOwnProcess(file countsFile, rank, threads int) (run fileRun, err error) {
	path, err := file.write(b.sklearn)
	if err != nil {
		return run, err
	}
	self, err := os.Executable()
	if err != nil {
		return run, err
	}
	cmd := exec.Command(self, "-file", path, "-rank", strconv.Itoa(rank))
	cmd.Env, cmd.Stderr = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", threads)), os.Stderr
	out, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(out, &run)
	}
	return run, err
}

// serveFileRun is the other process's end of inOwnProcess.
func serveFileRun(path string, rank int, out io.Writer) error {
	var run fileRun
	lap, waits := stopwatch(), &longestWait{sinceNews: stopwatch()}
	stopListening, err := waits.listenToStandardError()
	if err != nil {
		return err
	}
	defer stopListening()
	x, err := datasets.Open(path)
	if err != nil {
		return err
	}
	run.OpenSeconds = lap()

	builder := nmfkit.New(x).Observe(func(nmfkit.Progress) { waits.note() })
	if rank > 0 {
		builder = builder.Rank(rank)
	}
	model, err := builder.Fit()
	if err != nil {
		return err
	}
	run.FitSeconds = lap()

	if rank == 0 {
		if err := viz.Save(path+".html", viz.Report(model)); err != nil {
			return err
		}
	}
	run.ReportSeconds, run.PeakBytes, run.Rank, run.Method = lap(), peakMemory(), model.Rank(), model.Method()
	run.SilentSeconds = waits.note()
	x.DoNonZero(func(int, int, float64) { run.NonZeros++ })
	return json.NewEncoder(out).Encode(run)
}

// A longestWait measures the longest time between two pieces of news.
type longestWait struct {
	mu        sync.Mutex
	sinceNews func() float64
	seconds   float64
}

// note records a piece of news, and returns the longest wait so far.
func (w *longestWait) note() (seconds float64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.seconds = max(w.seconds, w.sinceNews())
	return w.seconds
}

// listenToStandardError counts each line as news, and passes it on. The returned function ends that.
func (w *longestWait) listenToStandardError() (stop func(), err error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	original := os.Stderr
	os.Stderr = writer
	go func() {
		for lines := bufio.NewScanner(reader); lines.Scan(); {
			w.note()
			_, _ = fmt.Fprintln(original, lines.Text())
		}
	}()
	return func() { os.Stderr = original }, nil
}

// stopwatch returns a function that gives the seconds since it was last called.
func stopwatch() func() float64 {
	last := time.Now()
	return func() float64 {
		previous := last
		last = time.Now()
		return last.Sub(previous).Seconds()
	}
}

// peakMemory returns the most that the process has had resident, in bytes, or 0 if this is not Linux.
func peakMemory() float64 {
	status, _ := os.ReadFile("/proc/self/status")
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	kibibytes, _, _ := strings.Cut(line, "kB")
	size, _ := strconv.ParseFloat(strings.TrimSpace(kibibytes), 64)
	return 1024 * size
}
