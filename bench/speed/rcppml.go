package main

import (
	"bytes"
	_ "embed"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
)

//go:embed rcppml.R
var rcppmlScript string

// rcppml races the quickest other library for sparse data. It has only the Frobenius loss.
func (b *bench) rcppml() error {
	b.report.heading("Time to RcppML's error")
	version, err := exec.Command("Rscript", "-e", `cat(format(packageVersion("RcppML")))`).Output()
	if err != nil {
		b.report.text("Left out, since R or its package RcppML is not installed. Debian has them as `r-cran-rcppml`.")
		return nil //nolint:nilerr // This peer is optional.
	}
	b.report.text("RcppML %s with its defaults, from %d seeds. Ours is the shortest default fit that ends within 0.1%% of its error. "+
		"Both have one thread.", version, b.starts)
	sparse := slices.DeleteFunc(slices.Clone(b.cases), func(c benchCase) bool { return !c.sparse || c.kl })
	t := newTable("case", "their error", "their iterations", "our iterations", "RcppML", "nmfkit", "speed-up")
	err = forEach(append(sparse, b.countsCase()), func(p problem) error {
		cells := filepath.Join(b.sklearn.scratch, "cells")
		count, err := p.writeNonZeros(cells)
		if err != nil {
			return err
		}
		h := heat{races: make([]race, b.starts)}
		for i := range h.races {
			r := &h.races[i]
			r.Threads = 1
			r.Theirs, err = p.byRcppML(cells, count, i+1)
			if err == nil {
				r.Ours, err = p.chaseWith(p.builder, *r)
			}
			if err != nil {
				return err
			}
		}
		t.row(p.String(), fmt.Sprintf("%.5g", median(h.races, func(r race) float64 { return r.Theirs.Error })),
			fmt.Sprint(median(h.races, func(r race) float64 { return float64(r.Theirs.Iterations) })),
			fmt.Sprint(median(h.races, func(r race) float64 { return float64(r.Ours.Iterations) })),
			duration(h.theirSeconds()), duration(h.seconds()), speedUp(h.speedUp()))
		return nil
	})
	b.report.table(t)
	return err
}

// writeNonZeros writes the shape, and then the row, the column and the value of each, all as float64.
func (p problem) writeNonZeros(path string) (count int, err error) {
	rows, cols := p.x.Dims()
	numbers := []float64{float64(rows), float64(cols)}
	p.doNonZero(func(i, j int, v float64) { numbers = append(numbers, float64(i), float64(j), v) })
	return len(numbers) / 3, atomicfile.Write(path, func(w io.Writer) error { return binary.Write(w, binary.LittleEndian, numbers) })
}

func (p problem) byRcppML(cells string, count, seed int) (res result, err error) {
	answer := cells + ".answer"
	cmd := exec.Command("Rscript", "-", cells, answer, strconv.Itoa(count), strconv.Itoa(p.rank), strconv.Itoa(seed))
	cmd.Stdin, cmd.Stderr = strings.NewReader(rcppmlScript), os.Stderr
	if err := cmd.Run(); err != nil {
		return res, fmt.Errorf("RcppML: %w", err)
	}
	file, err := os.ReadFile(answer)
	if err != nil {
		return res, err
	}
	rows, cols := p.x.Dims()
	numbers := make([]float64, 2+p.rank*(rows+cols))
	if err := binary.Read(bytes.NewReader(file), binary.LittleEndian, numbers); err != nil {
		return res, fmt.Errorf("RcppML's answer: %w", err)
	}
	// R stores by column, so its h reads as our W, and its w as our H.
	w, h := mat.NewDense(rows, p.rank, numbers[2:][:rows*p.rank]), mat.NewDense(p.rank, cols, numbers[2+rows*p.rank:])
	return result{Seconds: numbers[0], Iterations: int(numbers[1]), Error: p.judge(w, h)}, nil
}
