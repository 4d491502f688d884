package pass

import "math/bits"

const (
	// strip is the most lanes that a sweep takes at once.
	strip = 64
	// maxChunks bounds the threads that a pass can use.
	maxChunks = 256
)

// A partition cuts the rows into chunks, whose lengths are multiples of unit, and those into blocks.
type partition struct{ blockRows, chunks, unit int }

// partitionOf chooses blocks that stay in the second-level cache, and as many chunks
// as leave the adding of their sums a small part of the work.
func partitionOf(x *Matrix) (cut partition) {
	switch {
	case x.ColShard != nil:
		return partition{16 * strip, 1, strip} // Every process must meet the same blocks in the same order.
	case x.factors != nil:
		cut = factorPartition(x.Rows)
	case x.sparse != nil:
		cut = sparsePartition(x)
	default:
		cut = densePartition(x)
	}
	// A power of two divides evenly among the usual numbers of threads.
	cut.chunks = 1 << (bits.Len(uint(min(max(cut.chunks, 1), maxChunks))) - 1)
	return cut
}

// factorPartition is for work on the columns of a factor, which needs no cells.
func factorPartition(columns int) partition {
	const maxFactorChunks = 32
	return partition{2 * strip, min(max(columns/strip, 1), maxFactorChunks), strip}
}

func densePartition(x *Matrix) partition {
	const blockCells, minChunkCells = 1 << 15, 1 << 15
	blockRows := min(max(blockCells/x.Cols/strip, 1), 8) * strip
	switch {
	case x.flipped && x.Cols > mostWholeCols:
		blockRows = 2 * strip // A panel is fetched in runs of this length, and short ones come slowly.
	case !x.flipped && x.Cols > mostWholeCols/2 && x.Cols <= mostWholeCols:
		blockRows = strip / 2
	}
	chunks := max(x.Rows/512, min(8, x.Rows/160))
	return partition{blockRows, min(chunks, x.Stored()/minChunkCells), strip}
}

// sparsePartition does not ask how the cells are stored, so that the sums do not depend on it.
func sparsePartition(x *Matrix) partition {
	// A chunk clears and adds a row of sums for each column, at about the cost of a stored cell.
	// Up to fewChunks that may be an eighth of its work, and beyond them far less.
	const fewChunks, minChunkRows = 8, 512
	workPerColumn := (x.Stored() + 4*x.Rows) / x.Cols
	chunks := max(min(workPerColumn/8, fewChunks), workPerColumn/128)
	if side := x.sparse.TileSide(); side > 0 {
		return partition{side, min(chunks, x.Rows/max(side, minChunkRows)), side}
	}
	return partition{4 * strip, min(chunks, x.Rows/minChunkRows), strip}
}
