// Speed times nmfkit beside scikit-learn, and writes a Markdown report and a
// chart. Run it with make bench, which sets up Python. See bench/README.md.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A section adds one table to the report.
type section struct {
	name string
	run  func(*bench) error
}

var sections = []section{
	{"speed", (*bench).speed},
	{"avx2", (*bench).forcedAVX2},
	{"defaults", (*bench).defaults},
	{"roofline", (*bench).roofline},
	{"scaling", (*bench).scaling},
	{"methods", (*bench).methods},
	{"estimate", (*bench).estimate},
	{"sparse", (*bench).sparse},
	{"rcppml", (*bench).rcppml},
	{"atlas", (*bench).atlas},
}

// A bench is one run of the benchmark.
type bench struct {
	cases   []benchCase
	threads []int
	starts  int
	dir     string
	sklearn *reference
	report  report
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run() error {
	sectionName := func(s section) string { return s.name }
	caseName := func(c benchCase) string { return c.name }
	b := &bench{sklearn: newReference()}
	sectionList := flag.String("sections", names(sections, sectionName), "sections to run")
	caseList := flag.String("cases", names(cases, caseName), "cases for the sections speed, avx2, defaults and rcppml")
	threadList := flag.String("threads", "1,2", "thread counts")
	worker := flag.Bool("worker", false, "serve the avx2 section (not for use by hand)")
	file := flag.String("file", "", "fit this file, for the sections sparse and atlas (not for use by hand)")
	rank := flag.Int("rank", 0, "the rank for -file")
	flag.IntVar(&b.starts, "starts", 3, "starts for each case, and repeats of other timings")
	flag.StringVar(&b.dir, "out", filepath.Join("build", "bench"), "`folder` for the report, the chart and scikit-learn's stored side")
	flag.StringVar(&b.sklearn.python, "python", "python3", "a Python with the packages of bench/requirements.txt")
	flag.BoolVar(&b.sklearn.reuse, "reuse", false, "take scikit-learn's side from an earlier run where there is one: for tuning, not for publishing")
	flag.Parse()
	if *worker {
		return serveRace(os.Stdin, os.Stdout)
	}
	if *file != "" {
		return serveFileRun(*file, *rank, os.Stdout)
	}
	chosen, errSections := pick(sections, sectionName, *sectionList)
	var errCases, errThreads error
	b.cases, errCases = pick(cases, caseName, *caseList)
	b.threads, errThreads = counts(*threadList)
	if err := errors.Join(errSections, errCases, errThreads); err != nil {
		return err
	}
	if b.starts < 1 || flag.NArg() > 0 {
		return errors.New("-starts must be 1 or more, and lists take commas, not spaces: see -help")
	}
	return b.run(chosen)
}

// run goes on after a section fails, so that an hour's figures are not lost.
func (b *bench) run(chosen []section) error {
	if err := b.sklearn.open(b.dir, b.starts); err != nil {
		return err
	}
	defer b.sklearn.close()
	b.describeRun()
	var failures []error
	for _, s := range chosen {
		if err := s.run(b); err != nil {
			b.report.text("**The section %s failed:** %v", s.name, err)
			failures = append(failures, fmt.Errorf("%s: %w", s.name, err))
		}
	}
	path := filepath.Join(b.dir, "report.md")
	if err := b.report.save(path); err != nil {
		return err
	}
	progress("wrote %s", path)
	return errors.Join(failures...)
}

func names[T any](all []T, name func(T) string) string {
	return strings.Join(collect(all, name), ",")
}

// pick returns the items that a comma-separated list names.
func pick[T any](all []T, name func(T) string, list string) (picked []T, err error) {
	for want := range strings.SplitSeq(list, ",") {
		i := slices.Index(collect(all, name), want)
		if i < 0 {
			return nil, fmt.Errorf("there is no %q: choose from %s", want, names(all, name))
		}
		picked = append(picked, all[i])
	}
	return picked, nil
}

func counts(list string) (ns []int, err error) {
	for s := range strings.SplitSeq(list, ",") {
		n, err := strconv.Atoi(s)
		if err != nil || n < 1 {
			return nil, fmt.Errorf("%q is not a thread count: give a list such as 1,2", s)
		}
		ns = append(ns, n)
	}
	return ns, nil
}

func progress(format string, args ...any) { fmt.Fprintf(os.Stderr, "  "+format+"\n", args...) }
