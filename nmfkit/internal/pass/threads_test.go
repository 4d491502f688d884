package pass

import (
	"testing"
	"time"
)

func TestSpinningInVainIsASmallShareOfTheWork(t *testing.T) {
	var budget spinBudget
	var worked, wasted time.Duration
	for range 10_000 { // No work ever comes in time, as under a slow observer.
		budget.worked(100 * time.Microsecond)
		worked += 100 * time.Microsecond
		if budget.allows() {
			budget.wasted(maxSpinForWork)
			wasted += maxSpinForWork
		}
	}
	if wasted > worked/10 || wasted < worked/100 {
		t.Errorf("helpers spun for %v and worked for %v: they should keep trying, but seldom", wasted, worked)
	}
}

func TestSharingPausesOnlyWhenItLosesTime(t *testing.T) {
	var budget sharingBudget
	budget.record(0, 5*time.Millisecond)
	budget.record(0, -3*time.Millisecond)
	if !budget.allows(0) {
		t.Error("a delay that earlier gains cover has paused the sharing")
	}
	budget.record(0, -time.Hour)
	if budget.allows(maxPause/2) || !budget.allows(maxPause) {
		t.Errorf("a long delay should pause the sharing for %v", maxPause)
	}
}
