//go:build unix

// Mapped measures work on a mapped file: the memory that the Go runtime takes, and the
// time of a fit beside that of the same fit in memory.
package main

import (
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/atomicfile"
	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz"
)

const cols, rank = 1000, 5

var (
	bits    = flag.Int("bits", 64, "the size of a cell: 32 or 64")
	size    = flag.Float64("bytes", 1e9, "the size of the file, which is written to the temporary folder and then removed")
	threads = flag.Int("threads", 1, "the threads of a fit")
	rounds  = flag.Int("rounds", 5, "how often the two fits are timed, in turn")
)

func main() {
	flag.Parse()
	if *bits != 32 && *bits != 64 || *rounds < 1 {
		log.Fatal("-bits must be 32 or 64, and -rounds at least 1")
	}
	dir := nmfkit.Must(os.MkdirTemp("", "nmfkit-mapped"))
	if err := errors.Join(measure(dir), os.RemoveAll(dir)); err != nil {
		log.Fatal(err)
	}
}

func measure(dir string) error {
	path := filepath.Join(dir, "x.npy")
	if err := atomicfile.Write(path, generate); err != nil {
		return err
	}
	x, err := datasets.Map(path)
	if err != nil {
		return err
	}
	defer func() { _ = x.Close() }() // Nothing was written.
	fmt.Printf("%v, float%d\n\n| step | CPU seconds | Go runtime so far, MB |\n|---|---|---|\n", x, *bits)

	b := nmfkit.New(x).Threads(*threads)
	fit := b.Rank(rank).MaxIter(20).Tol(0)
	var model *nmfkit.Model
	var report *nmfkit.RankReport
	for _, step := range []struct {
		name string
		work func() error
	}{
		{"the start and 20 iterations", func() (err error) { model, err = fit.Fit(); return err }},
		{"Transform", func() error { _, err := model.Transform(x); return err }},
		{"Residuals", func() error { _, err := model.Residuals(); return err }},
		{"charts of the model and the data", func() error { return viz.Save(filepath.Join(dir, "charts.png"), model, x) }},
		{"EstimateRank", func() (err error) { report, err = b.EstimateRank(); return err }},
		{"2 iterations with a Floor", func() error { _, err := fit.Floor(0.1).MaxIter(2).Fit(); return err }},
	} {
		seconds, err := cpuSeconds(step.work)
		if err != nil {
			return err
		}
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		fmt.Printf("| %s | %.2f | %.0f |\n", step.name, seconds, float64(memory.Sys)/1e6)
	}
	fmt.Printf("\n%v\n\n", report)
	inMemory, err := datasets.Open(path)
	if err != nil {
		return err
	}
	return race(fit, fit.On(inMemory))
}

// race times the two fits in turn.
func race(mapped, inMemory nmfkit.Builder) error {
	var models [2]*nmfkit.Model
	var ratios []float64
	for range *rounds {
		var seconds [2]float64
		for i, b := range []nmfkit.Builder{mapped, inMemory} {
			var err error
			seconds[i], err = cpuSeconds(func() (err error) { models[i], err = b.Fit(); return err })
			if err != nil {
				return err
			}
		}
		fmt.Printf("mapped %.2f s, in memory %.2f s\n", seconds[0], seconds[1])
		ratios = append(ratios, seconds[0]/seconds[1])
	}
	slices.Sort(ratios)
	fmt.Printf("median ratio %.2f; the same bits: %t\n", ratios[len(ratios)/2],
		mat.Equal(models[0].W(), models[1].W()) && mat.Equal(models[0].H(), models[1].H()))
	return nil
}

func cpuSeconds(work func() error) (float64, error) {
	used := func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only on a wrong argument.
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	before := used()
	err := work()
	return (used() - before).Seconds(), err
}

// generate writes a noisy product of factors with many zeros, a row at a time.
func generate(file io.Writer) error {
	rows, r := int(*size)/cols/(*bits/8), rand.New(rand.NewPCG(1, 1))
	halfZero := func(_, _ int, _ float64) float64 { return max(0, r.NormFloat64()) }
	w, h, row := mat.NewDense(1, rank, nil), mat.NewDense(rank, cols, nil), mat.NewDense(1, cols, nil)
	h.Apply(halfZero, h)
	_, err := file.Write(npz.Header{Descr: fmt.Sprint("<f", *bits/8), Shape: []int{rows, cols}}.Encode())
	cells, narrow := row.RawRowView(0), make([]float32, cols)
	for i := 0; i < rows && err == nil; i++ {
		w.Apply(halfZero, w)
		row.Mul(w, h)
		for j := range cells {
			cells[j] *= 0.9 + 0.2*r.Float64()
			narrow[j] = float32(cells[j])
		}
		if *bits == 32 {
			err = binary.Write(file, binary.LittleEndian, narrow)
		} else {
			err = binary.Write(file, binary.LittleEndian, cells)
		}
	}
	return err
}
