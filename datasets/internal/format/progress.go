package format

import (
	"fmt"
	"io"
	"sync/atomic"
	"time"
)

// Progress says from time to time that a file is still being read. A nil one says nothing.
type Progress struct {
	percent       atomic.Int32
	stop, stopped chan struct{}
}

// StartProgress writes a line to w after each interval, until Stop is called.
func StartProgress(w io.Writer, name string, interval time.Duration) *Progress {
	p := &Progress{stop: make(chan struct{}), stopped: make(chan struct{})}
	go func() {
		defer close(p.stopped)
		began, ticks := time.Now(), time.Tick(interval)
		for {
			select {
			case <-p.stop:
				return
			case <-ticks:
			}
			line := fmt.Sprintf("nmfkit: reading %s: %v so far", name, time.Since(began).Round(time.Second))
			if percent := p.percent.Load(); percent > 0 {
				line += fmt.Sprintf(", and %d%% of the cells", percent)
			}
			_, _ = fmt.Fprintln(w, line) // A failure to report must not end the reading.
		}
	}()
	return p
}

// Stop returns once nothing more will be written.
func (p *Progress) Stop() {
	close(p.stop)
	<-p.stopped
}

// setShare records the part of the cells that has been read, from 0 to 1.
func (p *Progress) setShare(share float64) {
	if p != nil {
		p.percent.Store(int32(100 * share))
	}
}
