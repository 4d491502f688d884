//go:build (amd64 || arm64) && !purego

package kernel

import "unsafe"

type (
	mulTile func(c, a, b *float64, cs, as, bs, depth, tiles, add int, mask *uint64,
		ahead, end uintptr, pace, gap, stride int) (nextAhead, nextEnd uintptr)
	dotTile func(c, a, b *float64, cs, as, bs, vectors, ragged, tiles, add int, mask *uint64,
		ahead, end uintptr, pace, gap, stride int) (nextAhead, nextEnd uintptr)
	sweepTile func(f, p, rule *float64, order *int, fs, ps, k, steps int, mask *uint64)
)

// tiles cuts whole matrices into the pieces that one instruction set's assembly takes.
type tiles struct {
	lanes, mulVectors int
	mulWide, mulTail  []mulTile   // By rows, from 1.
	dotFour, dotOne   []dotTile   // By rows, from 1.
	sweeps            []sweepTile // A whole strip, then tails by vectors, from 1.
}

// maxCachedNumbers is how many elements of the reused operand are kept in the first-level cache.
const maxCachedNumbers = 3072

var maskWords = [16]uint64{1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1}

func firstLanes(n int) *uint64 { return &maskWords[8-n] }

func (m Mat) ptr(i, j int) *float64 { return &m.Data[i*m.Stride+j] }

func flag(b bool) int {
	if b {
		return 1
	}
	return 0
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// evenly returns the size of the next part, when what is left is cut into as few
// parts of at most limit as can be, and as equal: a thin tile runs slowly.
func evenly(left, limit int) int { return ceilDiv(left, ceilDiv(left, limit)) }

// A cursor is how far a product has got in prefetching some rows: see gen/products.go.
type cursor struct {
	at, end     uintptr
	gap, stride int
	// pace is the bytes to move on for every 16 vectors that are read.
	pace int
}

// cursorOver spreads the rows of ahead over a product that reads that many vectors.
// With no rows, the prefetches fall on the operand, which is in the cache already.
func (t *tiles) cursorOver(ahead Mat, vectors int, operand Mat) cursor {
	const never = ^uintptr(0)
	if ahead.Rows == 0 || ahead.Cols == 0 {
		return cursor{at: uintptr(unsafe.Pointer(operand.ptr(0, 0))), end: never}
	}
	c, run := cursor{at: uintptr(unsafe.Pointer(ahead.ptr(0, 0))), end: never}, 8*ahead.Stride
	if ahead.Stride > ahead.Cols+2*line {
		run = 8 * ahead.Cols
		c.end, c.gap, c.stride = c.at+uintptr(run), 8*ahead.Stride-run, 8*ahead.Stride
	}
	c.pace = min(ceilDiv(16*run*ahead.Rows, vectors), 16*8*t.lanes) // Any quicker would skip lines.
	return c
}

func (c *cursor) paceFor(vectors int) int { return ceilDiv(c.pace*vectors, 16) }

func (t *tiles) mul(c, a, b Mat, add bool, ahead Mat) {
	width := t.lanes * t.mulVectors
	wide := c.Cols / width
	next := t.cursorOver(ahead, ceilDiv(c.Cols, t.lanes)*a.Cols*ceilDiv(c.Rows, len(t.mulWide)), a)
	for p, depth := 0, 0; p < a.Cols; p += depth {
		depth = evenly(a.Cols-p, 64)
		adding := flag(add || p > 0)
		run := func(kernels []mulTile, j, count, lanes, pace int) {
			for i, rows := 0, 0; i < c.Rows; i += rows {
				rows = evenly(c.Rows-i, len(kernels))
				next.at, next.end = kernels[rows-1](c.ptr(i, j), a.ptr(i, p), b.ptr(p, j), 8*c.Stride, 8*a.Stride, 8*b.Stride,
					depth, count, adding, firstLanes(lanes), next.at, next.end, pace, next.gap, next.stride)
			}
		}
		together := max(1, maxCachedNumbers/(depth*width))
		for tile := 0; tile < wide; tile += together {
			run(t.mulWide, tile*width, min(together, wide-tile), t.lanes, next.paceFor(t.mulVectors))
		}
		for j := wide * width; j < c.Cols; j += t.lanes {
			run(t.mulTail, j, 1, min(t.lanes, c.Cols-j), next.paceFor(1))
		}
	}
}

func (t *tiles) mulT(c, a, b Mat, add bool, ahead Mat) {
	fours := c.Cols / 4
	next := t.cursorOver(ahead, c.Cols*ceilDiv(a.Cols, t.lanes)*ceilDiv(c.Rows, len(t.dotFour)), a)
	limit := maxCachedNumbers / min(c.Rows, len(t.dotFour)) / line
	for p, depth := 0, 0; p < a.Cols; p += depth {
		depth = min(a.Cols-p, line*evenly(ceilDiv(a.Cols-p, line), limit))
		vectors, ragged, adding := depth/t.lanes, depth%t.lanes, flag(add || p > 0)
		run := func(kernel dotTile, i, j, count, pace int) {
			next.at, next.end = kernel(c.ptr(i, j), a.ptr(i, p), b.ptr(j, p), 8*c.Stride, 8*a.Stride, 8*b.Stride,
				vectors, ragged, count, adding, firstLanes(ragged), next.at, next.end, pace, next.gap, next.stride)
		}
		for i, rows := 0, 0; i < c.Rows; i += rows {
			rows = evenly(c.Rows-i, len(t.dotFour))
			if fours > 0 {
				run(t.dotFour[rows-1], i, 0, fours, next.paceFor(4))
			}
			if j := 4 * fours; j < c.Cols {
				run(t.dotOne[rows-1], i, j, c.Cols-j, next.paceFor(1))
			}
		}
	}
}

// strip returns which of a sweep's kernels takes the next of the lanes that are left,
// the mask of its last vector, and the width of a whole strip.
func (t *tiles) strip(left, kernels int) (index int, mask *uint64, width int) {
	width = (kernels - 1) * t.lanes
	if left >= width {
		return 0, nil, width
	}
	return ceilDiv(left, t.lanes), firstLanes((left-1)%t.lanes + 1), width
}

func (t *tiles) sweep(f, p Mat, rule Rule, sweeps int) {
	for j := 0; j < f.Cols; {
		i, mask, width := t.strip(f.Cols-j, len(t.sweeps))
		t.sweeps[i](f.ptr(0, j), p.ptr(0, j), &rule.rows[0], &rule.order[0], 8*f.Stride, 8*p.Stride, f.Rows, sweeps*f.Rows, mask)
		j += width
	}
}
