// Package progress tells the user that long work, which has no observer, is still going on.
package progress

import (
	"fmt"
	"io"
	"sync/atomic"
	"time"
)

// interval is how long work may go on in silence.
const interval = 5 * time.Second

// A Reporter says from time to time how far some work has come. A nil one says nothing.
type Reporter struct {
	percent       atomic.Int32
	stop, stopped chan struct{}
}

// Start writes a line to w after each interval, until Stop is called. The activity is such as "reading x.csv",
// and parts names what SetShare counts.
func Start(w io.Writer, activity, parts string) *Reporter {
	p := &Reporter{stop: make(chan struct{}), stopped: make(chan struct{})}
	go func() {
		defer close(p.stopped)
		began, ticks := time.Now(), time.Tick(interval)
		for {
			select {
			case <-p.stop:
				return
			case <-ticks:
			}
			line := fmt.Sprintf("nmfkit: %s: %v so far", activity, time.Since(began).Round(time.Second))
			if percent := p.percent.Load(); percent > 0 {
				line += fmt.Sprintf(", and %d%% of the %s", percent, parts)
			}
			_, _ = fmt.Fprintln(w, line) // A failure to report must not end the work.
		}
	}()
	return p
}

// Stop returns once nothing more will be written.
func (p *Reporter) Stop() {
	close(p.stop)
	<-p.stopped
}

// SetShare records the share of the parts that is done, from 0 to 1.
func (p *Reporter) SetShare(share float64) {
	if p != nil {
		p.percent.Store(int32(100 * share))
	}
}
