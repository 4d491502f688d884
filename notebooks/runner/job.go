package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
)

// A job says how to run notebooks and where the results go.
type job struct {
	execute engine
	out     string
	update  bool
	timeout time.Duration
}

// runAll runs the notebooks side by side, since linking a cell keeps only one
// core busy. Stored outputs may show timings, so those run one at a time.
func (j job) runAll(ctx context.Context, paths []string) error {
	workers := runtime.GOMAXPROCS(0)
	if j.update {
		workers = 1
	}
	slots := make(chan struct{}, workers)
	errs := make([]error, len(paths))
	var wg sync.WaitGroup
	for i, path := range paths {
		slots <- struct{}{}
		wg.Go(func() {
			defer func() { <-slots }()
			errs[i] = j.runOne(ctx, path)
			if errs[i] != nil {
				fmt.Println("FAIL", path)
			}
		})
	}
	wg.Wait()
	return errors.Join(errs...)
}

// runOne writes the executed copy and the page even if a cell fails, so that
// the failure can be read in its place.
func (j job) runOne(ctx context.Context, path string) error {
	if j.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, j.timeout, fmt.Errorf("not finished after %v", j.timeout))
		defer cancel()
	}
	began := time.Now()
	nb, err := readNotebook(path)
	if err != nil {
		return err
	}
	nb.clearOutputs()
	err = j.execute(ctx, path, nb)
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	skipped, failure := settle(nb)
	page, err := j.save(path, nb)
	switch {
	case err != nil:
		return err
	case failure != nil:
		return fmt.Errorf("%s: %w\nThe whole output is in %s", path, failure, page)
	}
	fmt.Printf("ok   %s (%.0f s)\n", page, time.Since(began).Seconds())
	if skipped > 0 {
		fmt.Printf("     skipped %d of %d cells, whose data could not be downloaded\n", skipped, len(nb.codeCells()))
	}
	if !j.update {
		return nil
	}
	if skipped > 0 {
		return fmt.Errorf("%s is not updated, since cells were skipped: go online or set NMFKIT_DATA", path)
	}
	return atomicfile.Write(path, nb.encode)
}

// save writes the executed copy and the page, and returns the page's path.
func (j job) save(path string, nb *notebook) (string, error) {
	if err := os.MkdirAll(j.out, 0o777); err != nil {
		return "", err
	}
	executed := filepath.Join(j.out, filepath.Base(path))
	if err := atomicfile.Write(executed, nb.encode); err != nil {
		return "", err
	}
	page := strings.TrimSuffix(executed, ".ipynb") + ".html"
	return page, writePage(page, path, nb)
}
