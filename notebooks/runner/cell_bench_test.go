//go:build unix

package main

import (
	"fmt"
	"os"
	"syscall"
	"testing"
	"time"
)

func childProcessorTime(b *testing.B) time.Duration {
	b.Helper()
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkCell builds and runs a trivial cell that links all three packages, with the linker's
// flags of the set-up cell and without.
func BenchmarkCell(b *testing.B) {
	for _, c := range []struct{ name, directive string }{{"default", `%goflags ""`}, {"stripped", `%goflags "-ldflags=-s -w"`}} {
		b.Run(c.name, func(b *testing.B) {
			s, err := newStarter(b.Context())
			if err != nil {
				b.Fatal(err)
			}
			nb, err := s.notebook()
			if err != nil {
				b.Fatal(err)
			}
			// GOGC is at its default, as it is under GoNB.
			k := &kernel{dir: b.TempDir(), module: b.TempDir(), env: append(os.Environ(), "GOWORK=", "GOGC=100")}
			if _, err := k.goTool(b.Context(), "mod", "init", "cells"); err != nil {
				b.Fatal(err)
			}
			run := func(source string) {
				if err := k.execute(b.Context(), code(source), "cell"); err != nil {
					b.Fatal(err)
				}
			}
			run(string(nb.codeCells()[0].Source))
			run(c.directive + "\n" + `func unused() { viz.Show(nmfkit.New(nmfkit.Must(datasets.Open(""))).Fit()) }` + "\n%%\nif len(os.Args) > 1 { unused() }")
			before := childProcessorTime(b)
			for b.Loop() {
				run(fmt.Sprintf("%%%%\nif len(os.Args) > %d { unused() }", time.Now().UnixNano()%1e9+1))
			}
			b.ReportMetric((childProcessorTime(b)-before).Seconds()/float64(b.N), "cpu-s/op")
		})
	}
}
