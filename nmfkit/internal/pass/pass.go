package pass

import (
	"math"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A Pass is a walk over the rows of a matrix, with its workspace. Declare its
// sums, scratch and products first; Run then allocates nothing.
//
// Rows are cut into chunks, and chunks into blocks that fit in the cache. A worker
// sums a chunk by itself, and chunks are added to the total in their order.
type Pass struct {
	shard     *Shard
	blockRows int
	bounds    []int // Chunk c holds the rows from bounds[c] up to bounds[c+1].
	workers   []*Block
	size      int // Of all sums together.
	total     []float64
	visit     func(*Block)
	mayFault  bool // A mapped file is read in place.
	// worthSharing says that the last Run was long enough for more than one worker.
	worthSharing bool

	mu         sync.Mutex
	progressed sync.Cond
	free, done [][]float64
	taken      int          // Chunks handed out.
	added      atomic.Int64 // Chunks in the total.
}

// A Block is the rows from Lo up to Hi, as one worker sees them.
type Block struct {
	Lo, Hi int
	// Worker tells apart the goroutines of a pass, from 0 up to Workers.
	Worker int
	sums   []float64
	task   task
	// summoned says that its goroutine is at work, or on its way.
	summoned bool
	// What the worker has done, by which a pass judges whether sharing it paid.
	rowsDone  int
	timeSpent time.Duration
}

// Of returns the columns of a k×rows factor that go with the block.
func (b *Block) Of(factor kernel.Mat) kernel.Mat { return factor.ColRange(b.Lo, b.Hi) }

// Part returns the entries of a vector that go with the block, or nil for nil.
func (b *Block) Part(v []float64) []float64 {
	if v == nil {
		return nil
	}
	return v[b.Lo:b.Hi]
}

// New plans a pass over x on at most that many threads.
func New(x *Matrix, threads int) *Pass {
	memory.LimitGarbage() // Each pass has its own work space, and the last one's may be garbage by now.
	p := plan(x.Rows, partitionOf(x), threads)
	p.shard = x.RowShard
	return p
}

// Over plans a pass over the columns of a factor, for work that needs no cells of X.
// Its sums are this process's own.
func Over(columns, threads int) *Pass {
	return plan(columns, factorPartition(columns), threads)
}

func plan(rows int, cut partition, threads int) *Pass {
	chunks := cut.chunks
	p := &Pass{blockRows: min(cut.blockRows, rows), done: make([][]float64, chunks), worthSharing: true}
	p.progressed.L = &p.mu
	units := (rows + cut.unit - 1) / cut.unit
	for c := range chunks + 1 {
		p.bounds = append(p.bounds, min(rows, (units*c+chunks/2)/chunks*cut.unit))
	}
	for i := range max(1, min(threads, chunks)) {
		b := &Block{Worker: i}
		loop := func() { p.takeChunks(b) }
		b.task = newTask(func() { kernel.WithoutDenormals(loop) })
		p.workers = append(p.workers, b)
	}
	return p
}

// Workers returns the number of goroutines that may visit blocks.
func (p *Pass) Workers() int { return len(p.workers) }

// BlockRows returns the most rows that a block has.
func (p *Pass) BlockRows() int { return p.blockRows }

// Run calls visit on every block, and leaves the sums ready to be read. It waits for
// chunks, and not for workers: on a busy machine, one may come when all is done.
func (p *Pass) Run(visit func(*Block)) {
	workers, caller, began := p.workers, p.workers[0], now()
	if !p.worthSharing || !sharingAccount.allows(began) {
		workers = workers[:1]
	}
	caller.rowsDone, caller.timeSpent = 0, 0
	p.open(visit, workers[1:])
	caller.task.work()
	if !spinUntil(p.isAddedUp, maxSpinForEnd) {
		p.mu.Lock()
		for !p.isAddedUp() {
			p.progressed.Wait()
		}
		p.mu.Unlock()
	}
	if caller.rowsDone > 0 {
		rows := p.bounds[len(p.bounds)-1]
		timeAlone := time.Duration(float64(caller.timeSpent) * float64(rows) / float64(caller.rowsDone))
		p.worthSharing = timeAlone > minSharedWork
		ended := now()
		if caller.rowsDone < rows {
			sharingAccount.record(ended, timeAlone-(ended-began))
		}
	}
	p.shard.Sum(kernel.Vector(p.total))
}

// open offers the chunks, and summons helpers to them.
func (p *Pass) open(visit func(*Block), helpers []*Block) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.free == nil {
		// Spare buffers let a worker go on while an earlier chunk is unfinished.
		for range min(2*len(p.workers), len(p.done)) {
			p.free = append(p.free, kernel.NewMat(1, p.size).Row(0))
		}
	} else {
		p.free = append(p.free, p.total)
	}
	p.visit, p.taken = visit, 0
	p.added.Store(0)
	for _, b := range helpers {
		if !b.summoned {
			b.summoned = true
			b.task.handOver()
		}
	}
}

func (p *Pass) isAddedUp() bool { return int(p.added.Load()) == len(p.done) }

func (p *Pass) takeChunks(b *Block) {
	for {
		chunk, ok := p.take(b)
		if !ok {
			return
		}
		began := now()
		p.sumChunk(b, chunk)
		p.finish(chunk, b.sums)
		b.rowsDone += p.bounds[chunk+1] - p.bounds[chunk]
		b.timeSpent += now() - began
	}
}

func (p *Pass) sumChunk(b *Block, chunk int) {
	if p.mayFault {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer b.surviveFault()
	}
	clear(b.sums)
	for b.Lo = p.bounds[chunk]; b.Lo < p.bounds[chunk+1]; b.Lo = b.Hi {
		b.Hi = min(b.Lo+p.blockRows, p.bounds[chunk+1])
		p.visit(b)
	}
}

// surviveFault spoils the sums of a chunk that met the lost pages of a file that has shrunk.
func (b *Block) surviveFault() {
	switch cause := recover().(type) {
	case nil:
	case interface{ Addr() uintptr }:
		kernel.Vector(b.sums).Fill(math.NaN())
	default:
		panic(cause)
	}
}

func (p *Pass) take(b *Block) (chunk int, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for len(p.free) == 0 && p.taken < len(p.done) {
		p.progressed.Wait()
	}
	if p.taken == len(p.done) {
		b.summoned = false
		return 0, false
	}
	last := len(p.free) - 1
	b.sums, p.free = p.free[last], p.free[:last]
	p.taken++
	return p.taken - 1, true
}

func (p *Pass) finish(chunk int, sums []float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done[chunk] = sums
	for next := int(p.added.Load()); next < len(p.done) && p.done[next] != nil; next++ {
		if next == 0 {
			p.total = p.done[0]
		} else {
			floats.Add(p.total, p.done[next])
			p.free = append(p.free, p.done[next])
		}
		p.done[next] = nil
		p.added.Add(1)
	}
	p.progressed.Broadcast()
}
