package pass

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// BenchmarkRoofline sets the two products of the dense pass, on one thread, against
// what the processor can do at most: its multiply-add peak, or the rate at which it
// reads the same matrix. The three are timed in turn, and the best of each counts.
func BenchmarkRoofline(b *testing.B) {
	for _, c := range [][3]int{
		{10000, 198, 4}, {20000, 2000, 4}, {100000, 333, 3}, {501, 50000, 3}, {3001, 10007, 4},
		{10000, 198, 20}, {2429, 361, 49}, {20000, 2000, 32}, {7001, 1024, 17}, {777, 20001, 16}, {5003, 5003, 16},
	} {
		rows, cols, k := c[0], c[1], c[2]
		b.Run(fmt.Sprintf("%dx%d,k=%d", rows, cols, k), func(b *testing.B) {
			cells := kernel.Mat{Rows: rows, Cols: cols, Stride: cols, Data: make([]float64, rows*cols)}
			cells.Fill(0.5)
			x := Dense(cells)
			if x.IsWide() {
				x = x.T()
			}
			walk, right := New(x, 1), kernel.NewMat(k, x.Cols)
			product, scratch := walk.NewProduct(x, k).Accumulating(), walk.NewScratch(k)
			right.Fill(0.25)
			product.SetRight(right)
			visit := func(block *Block) {
				product.Project(block, scratch.For(block), product.Cells(block))
				product.Accumulate(block, scratch.For(block), product.Cells(block))
			}
			work := 4 * float64(rows*cols*k)
			steps := int(work) / 192
			pass, read, spin, spun := math.Inf(1), math.Inf(1), math.Inf(1), 0
			for b.Loop() {
				pass = min(pass, seconds(func() { walk.Run(visit) }))
				read = min(read, seconds(func() { kernel.Moments(cells.Data) }))
				spin = min(spin, seconds(func() { spun = kernel.Spin(steps) }))
			}
			if spun == 0 {
				b.Skip("the portable path has no peak to measure")
			}
			peak := float64(spun) / spin
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(work/pass/1e9, "GFLOP/s")
			b.ReportMetric(peak/1e9, "peak-GFLOP/s")
			b.ReportMetric(8*float64(rows*cols)/read/1e9, "read-GB/s")
			b.ReportMetric(100*max(work/peak, read)/pass, "%roofline")
		})
	}
}

// BenchmarkTwoCores says what a second thread can give at most: how much more
// multiply-adds, and reading from memory, two do than one.
func BenchmarkTwoCores(b *testing.B) {
	halves := kernel.NewMat(2, 1<<24)
	halves.Fill(0.5)
	for name, work := range map[string]func(thread int){
		"multiply-add": func(int) { kernel.Spin(1 << 23) },
		"read":         func(thread int) { kernel.Moments(halves.Row(thread)) },
	} {
		b.Run(name, func(b *testing.B) {
			var gains []float64
			for b.Loop() {
				inTurn := seconds(func() { work(0); work(1) })
				gains = append(gains, inTurn/seconds(func() {
					var other sync.WaitGroup
					other.Go(func() { work(1) })
					work(0)
					other.Wait()
				}))
			}
			slices.Sort(gains)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(gains[len(gains)/2], "times-one-thread")
		})
	}
}

func seconds(work func()) float64 {
	began := time.Now()
	work()
	return time.Since(began).Seconds()
}

// BenchmarkSparseRoofline sets the two sparse products against the caches. For each stored cell, each reads
// a row of a factor. A cache's limit is the time that those bytes take when they are read from it in order.
func BenchmarkSparseRoofline(b *testing.B) {
	const rows, cols, gap = 20000, 10000, 10
	x := Sparse(randomCounts(rand.New(rand.NewPCG(1, 1)), rows, cols, gap))
	for _, k := range []int{10, 25, 50} {
		b.Run(fmt.Sprintf("%dx%d,k=%d", rows, cols, k), func(b *testing.B) {
			walk, right := New(x, 1), kernel.NewMat(k, cols)
			product, scratch := walk.NewProduct(x, k).Accumulating(), walk.NewScratch(k)
			right.Fill(0.25)
			product.SetRight(right)
			visit := func(block *Block) {
				product.Project(block, scratch.For(block), product.Operand(block))
				product.Accumulate(block, scratch.For(block), product.Operand(block))
			}
			pass, firstLevel, secondLevel := math.Inf(1), math.Inf(1), math.Inf(1)
			for b.Loop() {
				pass = min(pass, seconds(func() { walk.Run(visit) }))
				firstLevel, secondLevel = min(firstLevel, secondsPerByte(24<<10)), min(secondLevel, secondsPerByte(192<<10))
			}
			bytes := float64(2 * 8 * k * x.Stored())
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(1e9*pass/float64(x.Stored()), "ns/cell")
			b.ReportMetric(100*bytes*firstLevel/pass, "%first-level-limit")
			b.ReportMetric(100*bytes*secondLevel/pass, "%second-level-limit")
		})
	}
}

// secondsPerByte times the reading of a buffer of that size, again and again.
func secondsPerByte(size int) float64 {
	const totalBytes = 1 << 30
	halves, repeats := kernel.NewMat(2, size/16), totalBytes/size
	halves.Fill(0.5)
	return seconds(func() {
		for range repeats {
			kernel.SquaredDistance(halves.RowRange(0, 1), halves.RowRange(1, 2))
		}
	}) / float64(repeats*size)
}
