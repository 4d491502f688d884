package pass

import "github.com/nmfkit/nmfkit/nmfkit/internal/kernel"

// A Sum is a matrix that every block adds to.
type Sum struct {
	pass   *Pass
	offset int
	shape  kernel.Mat
}

// NewSum declares a sum, which is zero at the start of each Run.
func (p *Pass) NewSum(rows, cols int) Sum {
	stride := kernel.NewMat(0, cols).Stride
	s := Sum{p, p.size, kernel.Mat{Rows: rows, Cols: cols, Stride: stride}}
	p.size += rows * stride
	return s
}

func (s Sum) in(buffer []float64) kernel.Mat {
	s.shape.Data = buffer[s.offset:][:s.shape.Rows*s.shape.Stride]
	return s.shape
}

// Part returns the matrix for a block to add to.
func (s Sum) Part(b *Block) kernel.Mat { return s.in(b.sums) }

// Total returns the sum over the last Run. It is valid until the next.
func (s Sum) Total() kernel.Mat { return s.in(s.pass.total) }

// Scratch is a matrix for each worker, with a column for each row of a block.
type Scratch []kernel.Mat

// NewScratch declares scratch of that many rows.
func (p *Pass) NewScratch(rows int) Scratch {
	s := make(Scratch, len(p.workers))
	for i := range s {
		s[i] = kernel.NewMat(rows, p.blockRows)
	}
	return s
}

// For returns the scratch of a block, holding whatever it last held.
func (s Scratch) For(b *Block) kernel.Mat { return s[b.Worker].ColRange(0, b.Hi-b.Lo) }
