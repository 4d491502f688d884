package nmfkit_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// A peer is a goroutine that stands for a process. Where real ones would hang, Sum fails.
type peer struct {
	index int
	// mail[from][to] is closed when from has ended.
	mail [][]chan []float64
	// calls and sent count the exchanges and their numbers; the exchange numbered last fails.
	calls, sent, last int
}

var errOutOfStep = errors.New("a process has ended, or is out of step")

func (p *peer) Process() (index, count int) { return p.index, len(p.mail) }

func (p *peer) Sum(values []float64) error {
	p.calls, p.sent = p.calls+1, p.sent+len(values)
	if p.calls == p.last {
		return errOutOfStep
	}
	for _, to := range p.mail[p.index] {
		to <- slices.Clone(values)
	}
	clear(values)
	for _, from := range p.mail {
		part, open := <-from[p.index]
		if !open || len(part) != len(values) {
			return errOutOfStep
		}
		floats.Add(values, part)
	}
	return nil
}

// together runs a program on that many peers, and returns what each did.
func together(count int, program func(p *peer) (*nmfkit.Model, error)) ([]*nmfkit.Model, []error) {
	mail := make([][]chan []float64, count)
	for i := range count * count {
		mail[i/count] = append(mail[i/count], make(chan []float64, 2))
	}
	models, errs := make([]*nmfkit.Model, count), make([]error, count)
	var running sync.WaitGroup
	for i := range count {
		running.Go(func() {
			models[i], errs[i] = program(&peer{index: i, mail: mail})
			for _, to := range mail[i] {
				close(to)
			}
		})
	}
	running.Wait()
	return models, errs
}

func ExampleBuilder_Across() {
	x := nmfkit.NewData(lowRank(1, 90, 12, 3, 0))
	// Goroutines stand in for the processes that the package mpi would join.
	models, _ := together(3, func(cluster *peer) (*nmfkit.Model, error) {
		index, _ := cluster.Process()
		own := nmfkit.Must(x.RowRange(30*index, 30*index+30))
		model := nmfkit.Must(nmfkit.New(own).Rank(3).Across(cluster).Fit())
		return model.Gather(x.Info())
	})
	fmt.Println(models[0].W().Dims())
	fmt.Printf("%.3f\n", models[0].RelativeError())
	// Output:
	// 90 3
	// 0.000
}

func rowsOf(x mat.Matrix, lo, hi int) *nmfkit.Data {
	return nmfkit.Must(nmfkit.NewData(x).RowRange(lo, hi))
}

// A recipe is a fit of the rows from lo up to hi.
type recipe func(lo, hi int) nmfkit.Builder

// spread fits the rows between the cuts on a peer each.
func spread(cuts []int, build recipe) ([]*nmfkit.Model, []error) {
	return together(len(cuts)-1, func(p *peer) (*nmfkit.Model, error) {
		return build(cuts[p.index], cuts[p.index+1]).Across(p).Fit()
	})
}

func recipes(rows, cols int) map[string]recipe {
	x := lowRank(1, rows, cols, 4, 0.05)
	holed := changed(withCells(1, x, 0.6, 0), func(i, _ int, v float64) float64 { return v * float64(min(i, 1)) })
	withCell := func(v float64) *mat.Dense {
		m := mat.DenseCopyOf(x)
		m.Set(rows-2, 3, v)
		return m
	}
	on := func(x mat.Matrix, b nmfkit.Builder) recipe {
		return func(lo, hi int) nmfkit.Builder { return b.On(rowsOf(x, lo, hi)).Rank(4).MaxIter(30) }
	}
	var plain nmfkit.Builder
	kl := plain.Loss(nmfkit.KL)
	weighted := func(x, weights mat.Matrix, b nmfkit.Builder) recipe {
		return func(lo, hi int) nmfkit.Builder { return on(x, b)(lo, hi).Weights(rowsOf(weights, lo, hi)) }
	}
	// Only the last rows have a weight other than 1.
	weights := changed(x, func(i, j int, _ float64) float64 { return float64(1 + i/(rows-2)*(1+j%3)) })
	return map[string]recipe{
		"dense": on(x, plain), "dense KL": on(x, kl), "Itakura-Saito": on(x, plain.Loss(nmfkit.ItakuraSaito)),
		"sparse": on(sparseOf(holed), plain), "sparse KL": on(sparseOf(holed), kl),
		"transposed": on(mat.DenseCopyOf(x.T()).T(), plain), "transposed sparse": on(sparseOf(holed.T()).T(), kl),
		"one gap": on(withCell(math.NaN()), plain), "one gap KL": on(withCell(math.NaN()), kl),
		"many gaps": on(withCells(2, x, 0.3, math.NaN()), plain), "sparse gaps": on(sparseOf(withCells(2, holed, 0.01, math.NaN())), plain),
		"negative": on(withCell(-0.1), plain), "clipped": on(withCell(-9), kl.ClipNegatives()),
		"penalties": on(x, plain.L1(0.01, 0.02).L2(0.1, 0.1)), "penalties KL": on(x, kl.L1(0.01, 0.02).NonOrthogonality(0.01, 0.01)),
		"restarts": on(x, plain.Init(nmfkit.Random).Restarts(2)), "fixed": on(x, plain.Fix(uniform(3, 1, cols))),
		"weights": weighted(x, weights, plain), "sparse weights": weighted(x, sparseOf(holed), plain), "weights KL": weighted(x, weights, kl),
		"row weights": func(lo, hi int) nmfkit.Builder {
			return on(x, plain)(lo, hi).RowWeights(mat.Col(nil, 0, weights)[lo:hi])
		},
		"start": func(lo, hi int) nmfkit.Builder {
			return on(x, kl)(lo, hi).Start(rowsOf(withCells(4, uniform(4, rows, 4), 0.02, 0), lo, hi), uniform(5, 4, cols))
		},
		"to convergence": func(lo, hi int) nmfkit.Builder { return on(x, plain)(lo, hi).MaxIter(500).Tol(1e-3) },
	}
}

func TestAClusterFitsWhatOneProcessDoes(t *testing.T) {
	for _, shape := range [][2]int{{150, 24}, {24, 1100}} {
		rows := shape[0]
		for name, build := range recipes(rows, shape[1]) {
			t.Run(fmt.Sprint(name, shape), func(t *testing.T) {
				want := fitted(t, build(0, rows))
				for _, cuts := range [][]int{{0, rows}, {0, 1, 8, rows - 5, rows}} {
					models, errs := spread(cuts, build)
					if err := errors.Join(errs...); err != nil {
						t.Fatal(err)
					}
					w := want.W()
					for i, got := range models {
						rowsOf := w.Slice(cuts[i], cuts[i+1], 0, 4).(*mat.Dense)
						rowsOf.Copy(got.W())
						if !mat.Equal(got.H(), models[0].H()) || got.Iterations() != want.Iterations() || !slices.Equal(got.Warnings(), want.Warnings()) {
							t.Errorf("process %d has %v, want %v", i, got, want)
						}
						wantNumber(t, "the error", got.RelativeError(), want.RelativeError(), 1e-9)
					}
					wantNear(t, "W", w, want.W(), 1e-9)
					wantNear(t, "H", models[0].H(), want.H(), 1e-9)
				}
			})
		}
	}
}

func TestBadDataOnOneProcessEndsAll(t *testing.T) {
	for name, c := range map[string]struct {
		cell, others float64
		loss         nmfkit.Loss
	}{
		"row 17 ": {math.Inf(1), 1, nmfkit.Frobenius}, "negative, the worst -50 at row 17 ": {-50, 1, nmfkit.Frobenius},
		"only the Frobenius": {-0.1, 1, nmfkit.KL}, "zero, the first at row 17 ": {0, 1, nmfkit.ItakuraSaito},
		"1e+200": {1e200, 1, nmfkit.Frobenius}, "nothing to factor": {0, 0, nmfkit.Frobenius},
	} {
		cells := times(c.others, uniform(1, 30, 8))
		cells.Set(17, 2, c.cell)
		x := nmfkit.NewData(cells).WithRowNames(strings.Split("abcdefghijklmnopqrstuvwxyzABCD", ""))
		build := func(lo, hi int) nmfkit.Builder { return nmfkit.New(rowsOf(x, lo, hi)).Rank(2).Loss(c.loss) }
		_, errs := spread([]int{0, 1, 12, 20, 30}, build)
		for _, err := range errs {
			wantError(t, err, name, failureOf(build(0, 30)).Error(), errs[0].Error())
		}
	}
}

func TestOneOddProcessEndsAll(t *testing.T) {
	x, file := uniform(1, 10, 8), filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	plain := nmfkit.New(x).Rank(2)
	for _, c := range []struct {
		usual, odd nmfkit.Builder
		want       string
	}{
		{plain, plain.Seed(1), "processes 0 and 1 differ in their settings"},
		{plain, plain.Method(nmfkit.Additive{}), "their settings"},
		{plain, plain.Weights(x), "their settings"},
		{plain, plain.Checkpoint(t.TempDir(), 0), "their settings"},
		{plain.Fix(uniform(1, 1, 8)), plain.Fix(uniform(2, 1, 8)), "their settings"},
		{plain, plain.On(uniform(1, 10, 9)), "columns"},
		{plain, plain.On(sparseOf(x)), "sparse"},
		{plain, plain.On(nil), "nil"},
		{plain, plain.Rank(0), "too low: it must be at least 1, or left unset (on process 1)"},
		{plain.Weights(x), plain.Weights(times(-1, x)), "at row 10, column 0"},
		{plain.Checkpoint(t.TempDir(), 0), plain.Checkpoint(file, 0), "cannot keep checkpoints"},
		{plain, plain.Cached(), "Cached does not work across"},
		{plain, plain.Init(nmfkit.SPA), "SPA start does not work across"},
		{plain, plain.MaxRank(3), "rank cannot be estimated across"},
		{plain.Method(nmfkit.Additive{}), plain.Method(nmfkit.Additive{}), "Additive does not take data spread"},
	} {
		_, errs := together(3, func(p *peer) (*nmfkit.Model, error) {
			return []nmfkit.Builder{c.usual, c.odd, c.usual}[p.index].Across(p).Fit()
		})
		for _, err := range errs {
			wantError(t, err, c.want)
		}
	}
	_, err := nmfkit.New(x).Across(&peer{}).EstimateRank()
	wantError(t, err, "across processes")
}

func TestCancellingOneProcessStopsAll(t *testing.T) {
	models, errs := together(3, func(p *peer) (*nmfkit.Model, error) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		return nmfkit.New(uniform(uint64(p.index), 20, 8)).Rank(3).Across(p).Observe(func(at nmfkit.Progress) {
			if p.index == 2 && at.Done == 5 {
				cancel()
			}
		}).FitContext(ctx)
	})
	for i, m := range models {
		if m.Iterations() != 5 || !errors.Is(errs[i], context.Canceled) {
			t.Errorf("process %d ended with %v and %v", i, m, errs[i])
		}
	}
}

func TestTheExchangeDoesNotGrowWithTheRows(t *testing.T) {
	sent := func(rows int) (numbers int) {
		together(2, func(p *peer) (*nmfkit.Model, error) {
			m, err := nmfkit.New(uniform(uint64(p.index), rows, 16)).Rank(3).MaxIter(10).Tol(0).Across(p).Fit()
			if p.index == 0 && err == nil {
				numbers = p.sent
			}
			return m, err
		})
		return numbers
	}
	if few, many := sent(20), sent(2000); few == 0 || few != many {
		t.Errorf("%d numbers were sent for 40 rows, and %d for 4000", few, many)
	}
}

// A process is lost at each exchange in turn, which leaves the files in every state that they pass through.
func TestAClusterResumesWhereverItWasCut(t *testing.T) {
	x, dir, cuts := uniform(1, 30, 8), t.TempDir(), []int{0, 1, 12, 30}
	run := func(last int) (models []*nmfkit.Model, errs []error, calls, steps int) {
		models, errs = together(3, func(p *peer) (*nmfkit.Model, error) {
			b := nmfkit.New(rowsOf(x, cuts[p.index], cuts[p.index+1])).Rank(2).Init(nmfkit.Random).MaxIter(4).Checkpoint(dir, 0)
			if p.index == 1 {
				p.last, b = last, b.Observe(func(at nmfkit.Progress) { steps += min(at.Done, 1) })
				defer func() { calls = p.calls }()
			}
			return b.Across(p).Fit()
		})
		return models, errs, calls, steps
	}
	want, _, calls, fewest := run(0)
	for last := 1; last <= calls; last++ {
		if _, errs, _, _ := run(last); !errors.Is(errs[0], errOutOfStep) || !errors.Is(errs[1], errOutOfStep) {
			t.Fatalf("cut at exchange %d, the errors are %v", last, errs)
		}
		got, errs, _, steps := run(0)
		for i, m := range got {
			if errs[i] != nil || !mat.Equal(m.W(), want[i].W()) || !mat.Equal(m.H(), want[i].H()) {
				t.Fatalf("cut at exchange %d, process %d resumed to %v, %v", last, i, m, errs[i])
			}
		}
		fewest = min(fewest, steps)
	}
	if left := nmfkit.Must(os.ReadDir(dir)); fewest > 1 || len(left) > 0 {
		t.Errorf("no rerun took under %d steps, and %v is left", fewest, left)
	}
}

func TestAClusterResumesFromTheIterationThatAllHave(t *testing.T) {
	x, dir := uniform(1, 30, 8), t.TempDir()
	build := func(lo, hi int) nmfkit.Builder {
		return nmfkit.New(rowsOf(x, lo, hi)).Rank(3).MaxIter(20).Tol(0).Checkpoint(dir, 0)
	}
	cuts, lagging := []int{0, 7, 30}, filepath.Join(dir, "run0-process1-0.npz")
	want, _ := spread(cuts, build)
	var fifth []byte
	together(2, func(p *peer) (*nmfkit.Model, error) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		return build(cuts[p.index], cuts[p.index+1]).Across(p).Observe(func(at nmfkit.Progress) {
			if p.index == 1 && at.Done == 7 && !at.Finished {
				fifth = nmfkit.Must(os.ReadFile(lagging))
				cancel()
			}
		}).FitContext(ctx)
	})
	// As if process 1 had been killed before it saved the seventh iteration.
	if err := os.WriteFile(lagging, fifth, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, other := range [][]int{{0, 8, 30}, {0, 7, 20, 30}} {
		_, errs := spread(other, build)
		wantError(t, errs[1], "other data or settings")
	}
	wantError(t, failureOf(build(0, 30)), "number of processes")

	got, errs := spread(cuts, func(lo, hi int) nmfkit.Builder {
		return build(lo, hi).Checkpoint(dir, time.Hour).Observe(func(at nmfkit.Progress) {
			if at.Done < 7 {
				t.Errorf("iteration %d was run again", at.Done)
			}
		})
	})
	for i, m := range got {
		if errs[i] != nil || !mat.Equal(m.W(), want[i].W()) || !mat.Equal(m.H(), want[i].H()) {
			t.Errorf("process %d resumed to %v, %v", i, m, errs[i])
		}
	}
}

func TestGatherMakesAModelThatLoads(t *testing.T) {
	x, cuts := nmfkit.NewData(lowRank(1, 40000, 5, 2, 0.05)).WithColumnNames(strings.Split("abcde", "")), []int{0, 1, 17000, 40000}
	b := nmfkit.New(x).Rank(2).MaxIter(5)
	models, errs := together(3, func(p *peer) (*nmfkit.Model, error) {
		m := nmfkit.Must(b.On(rowsOf(x, cuts[p.index], cuts[p.index+1])).Across(p).Fit())
		if p.index == 1 { // No other process is involved in these.
			nmfkit.Must(m.Residuals())
			nmfkit.Must(m.Transform(rowsOf(x, 0, 3)))
		}
		_, err := m.Gather(x.WithRowNames([]string{"one"}).Info())
		wantError(t, err, "1 row names for 40000 rows")
		return m.Gather(x.Info())
	})
	path := filepath.Join(t.TempDir(), "model.npz")
	if err := errors.Join(errors.Join(errs...), models[0].Save(path)); err != nil || models[1] != nil {
		t.Fatal(err, models[1])
	}
	got, want := nmfkit.Must(nmfkit.Load(path)), fitted(t, b)
	gotRaw, _ := got.Raw()
	wantRaw, _ := want.Raw()
	wantNear(t, "W", got.W(), want.W(), 1e-9)
	wantNear(t, "the raw W", gotRaw, wantRaw, 1e-9)
	_, err := want.Gather(nmfkit.Info{})
	wantError(t, err, "whole already")
}

func TestAClusterAgreesWhereSingularValuesAreEqual(t *testing.T) {
	x := nmfkit.Must(datasets.Swimmer())
	build := func(lo, hi int) nmfkit.Builder { return nmfkit.New(rowsOf(x, lo, hi)).Rank(17).MaxIter(20) }
	models, errs := spread([]int{0, 70, 101, 220}, build)
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
	wantNear(t, "H", models[0].H(), fitted(t, build(0, 220)).H(), 1e-9)
}
