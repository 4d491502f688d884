package hdf5

import "slices"

// chunk is where one chunk of a data set is stored.
type chunk struct {
	address, size int
	// skippedFilters has a bit for each filter that was not applied to it.
	skippedFilters int
}

// chunkGrid cuts a data set into chunks. A position counts chunks along each axis.
type chunkGrid struct {
	shape, chunkShape []int
	// counts has the number of chunks along each axis.
	counts      []int
	elementSize int
}

func newChunkGrid(a *Array, l layout) (chunkGrid, error) {
	rank := len(a.Shape)
	if rank == 0 || len(l.chunkShape) != rank+1 || slices.Contains(l.chunkShape, 0) || l.chunkShape[rank] != a.datatype.size {
		return chunkGrid{}, damaged("the shape of chunks")
	}
	g := chunkGrid{shape: a.Shape, chunkShape: l.chunkShape[:rank], elementSize: a.datatype.size}
	for axis, side := range a.Shape {
		g.counts = append(g.counts, ceilDiv(side, g.chunkShape[axis]))
	}
	return g, nil
}

// chunkSize is the size of a chunk before it is filtered.
func (g chunkGrid) chunkSize() int { return product(product(g.chunkShape...), g.elementSize) }

// rowMajor returns the place of a position in an array of the given shape, or -1 if it is outside.
func rowMajor(position, shape []int) (place int) {
	for axis, i := range position {
		if i >= shape[axis] {
			return -1
		}
		place = place*shape[axis] + i
	}
	return place
}

// advance moves to the next position in row-major order, and reports whether there is one.
func advance(position, shape []int) bool {
	for axis := len(position) - 1; axis >= 0; axis-- {
		position[axis]++
		if position[axis] < shape[axis] {
			return true
		}
		position[axis] = 0
	}
	return false
}

// scanChunks reads one chunk at a time, in row-major order.
func (o *Object) scanChunks(a *Array, l layout, visit runVisitor) error {
	g, err := newChunkGrid(a, l)
	if err != nil {
		return err
	}
	filters, err := o.pipeline()
	if err != nil {
		return err
	}
	defer filters.close()
	chunks, err := o.file.readChunkIndex(l, g, a.maxShape)
	if err != nil {
		return err
	}
	rank := len(g.shape)
	position, inside := make([]int, rank), make([]int, rank)
	var fill []byte
	for more := true; more; more = advance(position, g.counts) {
		for axis, i := range position {
			inside[axis] = min(g.chunkShape[axis], g.shape[axis]-i*g.chunkShape[axis])
		}
		c, written := chunks[rowMajor(position, g.counts)]
		if !written {
			if len(fill) < inside[rank-1]*g.elementSize {
				fill, err = o.fillValues(g.elementSize, inside[rank-1])
				if err != nil {
					return err
				}
			}
			a.Unwritten += product(inside...)
			g.eachRow(position, inside, func(first, _, size int) { visit(first, fill[:size]) })
			continue
		}
		if l.rawEdges && !slices.Equal(inside, g.chunkShape) {
			c.skippedFilters = -1
		}
		elements, err := filters.read(o.file, c, g.chunkSize())
		if err != nil {
			return err
		}
		g.eachRow(position, inside, func(first, offset, size int) { visit(first, elements[offset:offset+size]) })
	}
	return nil
}

// eachRow visits the rows of a chunk, as far as they are inside the data set. It gives the place
// in the data set of a row's first element, and the row's offset and size in the chunk's bytes.
func (g chunkGrid) eachRow(position, inside []int, visit func(first, offset, size int)) {
	last := len(position) - 1
	for row, more := make([]int, last+1), true; more; more = advance(row[:last], inside) {
		first, offset := 0, 0
		for axis, i := range row {
			first = first*g.shape[axis] + position[axis]*g.chunkShape[axis] + i
			offset = offset*g.chunkShape[axis] + i
		}
		visit(first, offset*g.elementSize, inside[last]*g.elementSize)
	}
}
