package viz

import (
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/gonb"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/page"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

const (
	// The least time between two redraws: on a screen, and in a log file.
	screenPause, logPause = 250 * time.Millisecond, 10 * time.Second
	// pauseFactor lengthens the pause after a slow redraw, which then costs at most 1% of the time.
	pauseFactor   = 100
	maxLivePoints = 256
)

// Live returns an observer that shows progress in one place: in a notebook a bar,
// the time left and the error's curve, and elsewhere a line on the standard error.
// It may serve several fits, which then take turns in that place.
func Live() nmfkit.Observer {
	l := &live{kernel: gonb.Kernel(), id: "nmfkit-" + rand.Text(), out: os.Stderr}
	if info, err := os.Stderr.Stat(); err == nil {
		l.terminal = info.Mode()&os.ModeCharDevice != 0
	}
	return l.observe
}

type live struct {
	kernel   *gonb.Pipe
	id       string
	out      io.Writer
	terminal bool

	mu sync.Mutex
	// start and last are the first and the latest report of the stage under way.
	start, last nmfkit.Progress
	// errors holds every stride-th relative error of the stage.
	errors        []float64
	stride, steps int
	due           time.Time
}

func (l *live) observe(p nmfkit.Progress) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.stride == 0 || l.last.Finished || p.Stage != l.last.Stage || p.Done < l.last.Done {
		l.start, l.errors, l.stride, l.steps = p, nil, 1, 0
	}
	l.last = p
	if !p.Finished {
		l.record(p.RelativeError)
	}
	began := time.Now()
	if !p.Finished && began.Before(l.due) {
		return
	}
	pause := l.draw()
	l.due = began.Add(max(pause, pauseFactor*time.Since(began)))
}

func (l *live) record(relativeError float64) {
	if l.steps%l.stride == 0 {
		l.errors = append(l.errors, relativeError)
	}
	l.steps++
	if len(l.errors) == maxLivePoints {
		l.errors, l.stride = lists.Pick(l.errors, lists.Spaced(maxLivePoints, maxLivePoints/2)), 2*l.stride
	}
}

// draw returns how long to leave the drawing up.
func (l *live) draw() time.Duration {
	p, status := l.last, l.status()
	fraction := min(max(float64(p.Done)/float64(max(p.Total, 1)), 0), 1)
	if p.Finished {
		fraction = 1
	}
	if l.kernel != nil {
		fragment, svg := page.Progress(status, fraction, l.errors)
		data := map[gonb.MIME]any{"text/plain": status, "text/html": fragment, "image/svg+xml": svg}
		send := l.kernel.Post
		if p.Finished {
			send = l.kernel.Send
		}
		if send(gonb.Output{Data: data, DisplayID: l.id}) == nil {
			return screenPause
		}
	}
	if !l.terminal {
		fmt.Fprintln(l.out, status)
		return logPause
	}
	const barWidth, maxLineWidth = 10, 78 // A line that wrapped could not be redrawn.
	filled := int(fraction * barWidth)
	line := strings.Repeat("█", filled) + strings.Repeat("░", barWidth-filled) + " " + status
	fmt.Fprintf(l.out, "\r%-*s", maxLineWidth, figure.Shorten(line, maxLineWidth))
	if p.Finished {
		fmt.Fprintln(l.out)
	}
	return screenPause
}

func (l *live) status() string {
	p := l.last
	text := fmt.Sprintf("%s: %d of %d", p.Stage, p.Done, p.Total)
	if p.Finished {
		text = fmt.Sprintf("%s: ended after %s", p.Stage, words.Counted(p.Done, "step"))
	}
	if figure.Finite(p.RelativeError) {
		text += ", error " + figure.Number(p.RelativeError)
	}
	text += ", " + words.Duration(p.Elapsed.Seconds())
	if steps := p.Done - l.start.Done; !p.Finished && steps > 0 {
		perStep := (p.Elapsed - l.start.Elapsed).Seconds() / float64(steps)
		text += ", at most " + words.Duration(perStep*float64(max(p.Total-p.Done, 0))) + " left"
	}
	return text
}
