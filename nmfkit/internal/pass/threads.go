package pass

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Waking a thread can take as long as a whole pass over a small matrix, so a helper that runs
// out of work spins for a moment before it sleeps. Spinning in vain wastes processor time, and
// waiting for a helper that the system has suspended is slower than working alone. The process
// keeps an account of each, and stops doing what does not pay.
const (
	// maxSpinForWork bounds a helper's wait between passes.
	maxSpinForWork = 400 * time.Microsecond
	// maxSpinForEnd bounds the caller's wait for the last chunks of a pass.
	maxSpinForEnd = 200 * time.Microsecond
	// workPerWastedSpin is how many times as long the helpers must work as they spin in vain.
	workPerWastedSpin = 16
	// maxSpinCredit and maxSharingCredit bound what the accounts save up, so that they follow a change of load.
	maxSpinCredit, maxSharingCredit = 4 * maxSpinForWork, 10 * time.Millisecond
	// pausePerLoss is how many times as long passes run alone as sharing them has lost, up to maxPause.
	pausePerLoss, maxPause = 30, 250 * time.Millisecond
	// minSharedWork is the least work that repays moving its data to another core.
	minSharedWork = 30 * time.Microsecond
)

var (
	// spinning counts the helpers that look for work and have not been promised any.
	spinning atomic.Int32
	offered  = make(chan func(), 256)

	spinAccount    spinBudget
	sharingAccount sharingBudget
	processStart   = time.Now()
)

// A spinBudget grows as helpers work, and shrinks as they spin in vain.
type spinBudget struct{ debt atomic.Int64 }

func (b *spinBudget) allows() bool { return time.Duration(b.debt.Load()) <= maxSpinCredit }

func (b *spinBudget) worked(d time.Duration) {
	b.debt.Store(max(0, b.debt.Load()-int64(d/workPerWastedSpin))) // An update lost to a race does no harm.
}

func (b *spinBudget) wasted(d time.Duration) { b.debt.Add(int64(min(d, maxSpinCredit))) }

// A sharingBudget sets the time that helpers have saved against the time lost in waiting for them.
// Its times count from the start of the process.
type sharingBudget struct{ credit, pausedUntil atomic.Int64 }

func (b *sharingBudget) allows(now time.Duration) bool { return int64(now) >= b.pausedUntil.Load() }

// record takes the time that a shared pass has saved, which is negative if it was lost.
func (b *sharingBudget) record(now, saved time.Duration) {
	credit := time.Duration(b.credit.Load()) + saved
	if credit < 0 {
		b.pausedUntil.Store(int64(now + min(-credit*pausePerLoss, maxPause)))
	}
	b.credit.Store(int64(min(max(credit, 0), maxSharingCredit)))
}

func now() time.Duration { return time.Since(processStart) }

// A task is work for a helper. Handing it over allocates nothing.
type task struct{ work, serve func() }

func newTask(work func()) task { return task{work, func() { serve(work) }} }

func (t task) handOver() {
	if claimSpinner() {
		offered <- t.work
	} else {
		go t.serve()
	}
}

func claimSpinner() bool {
	for n := spinning.Load(); n > 0; n = spinning.Load() {
		if spinning.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

// serve is the life of a helper.
func serve(work func()) {
	spareProcessors := runtime.GOMAXPROCS(0) - 1
	for work != nil {
		began := now()
		work()
		spinAccount.worked(now() - began)
		work = nextOffer(spareProcessors)
	}
}

// nextOffer returns work that comes soon, or nil.
func nextOffer(spareProcessors int) (work func()) {
	if !spinAccount.allows() {
		return nil
	}
	receive := func() bool {
		select {
		case work = <-offered:
		default:
			yieldProcessor()
		}
		return work != nil
	}
	began := now()
	received := int(spinning.Add(1)) <= spareProcessors && spinUntil(receive, maxSpinForWork)
	if spun := now() - began; spun > maxSpinForWork { // No work came, or another thread needed the processor.
		spinAccount.wasted(spun)
	}
	if received || claimSpinner() {
		return work
	}
	return <-offered // It was promised some at the last moment.
}

// spinUntil reports whether the condition comes true within the limit, and keeps the thread busy until then.
func spinUntil(condition func() bool, limit time.Duration) bool {
	for began := now(); !condition(); {
		if now()-began > limit {
			return false
		}
	}
	return true
}
