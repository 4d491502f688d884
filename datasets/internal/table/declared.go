package table

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/frame"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// readDeclared reads a table whose format says where it is, and that its first columns alone are labels.
// Each of facts has a name, and then a field for each of the other columns.
func (r *reader) readDeclared(header Record, labels int, annotations []nmfkit.Labels) (*nmfkit.Data, int, error) {
	r.width = header.extent()
	r.used, r.names, r.numeric = r.width, cleanNames(header.Fields[:r.width]), make([]bool, r.width)
	for j := labels; j < r.width; j++ {
		r.numeric[j] = true
	}
	t, err := r.readTable()
	if err != nil {
		return nil, 0, err
	}
	t.Declared = true
	for j := range t.Columns {
		c := &t.Columns[j]
		c.Kind = frame.Numbers
		if j < labels {
			c.Kind = frame.Words
			continue
		}
		for _, annotation := range annotations {
			c.Annotations = append(c.Annotations, annotation.Text[j-labels])
		}
	}
	for _, annotation := range annotations {
		t.AnnotationNames = append(t.AnnotationNames, annotation.Name)
	}
	d, err := r.data(t)
	return d, t.Rows, err
}

func cleanNames(fields []string) []string {
	tidy := make([]string, len(fields))
	for j, field := range fields {
		tidy[j] = format.CleanName(field)
	}
	return tidy
}

// annotationOf makes a label of n fields of a line, from the given one on. Those that it lacks are empty.
func annotationOf(name string, line Record, from, n int) nmfkit.Labels {
	text := make([]string, n)
	copy(text, cleanNames(line.Fields[min(from, len(line.Fields)):]))
	return nmfkit.Labels{Name: format.CleanName(name), Text: text}
}

// sizesOf reads a line of whole numbers, or returns nil.
func sizesOf(line Record) (sizes []int) {
	for _, field := range line.Fields[:line.extent()] {
		size, err := strconv.Atoi(field)
		if err != nil || size < 0 {
			return nil
		}
		sizes = append(sizes, size)
	}
	return sizes
}

// isGCT recognises the Broad Institute's format for expression: a version, the sizes, and a table.
func isGCT(head []Record) bool {
	return len(head) > 2 && slices.Contains([]string{"#1.2", "#1.3"}, head[0].Fields[0]) && len(sizesOf(head[1])) >= 2
}

// readGCT reads version 1.2, in which a name and a description precede the data, and version 1.3,
// which also states how many columns describe the rows, and how many rows the columns.
func (r *reader) readGCT(head []Record) (*nmfkit.Data, error) {
	sizes, header := sizesOf(head[1]), head[2]
	rows, columns, rowAnnotations, columnAnnotations := sizes[0], sizes[1], 1, 0
	if len(sizes) >= 4 {
		rowAnnotations, columnAnnotations = sizes[2], sizes[3]
	}
	labels := header.extent() - columns
	if columns == 0 || labels < 1 || labels-1 != rowAnnotations {
		return nil, fmt.Errorf("line %d of the GCT file states %d columns of data beside a name and %d of description, but the header has %d fields: "+
			"correct it, or pass datasets.SkipLines(%d) to read a plain table", head[1].Line, columns, rowAnnotations, header.extent(), head[1].Line)
	}
	if err := checkMemory(32 * float64(min(columnAnnotations, r.Cells)) * float64(columns)); err != nil {
		return nil, err
	}
	var annotations []nmfkit.Labels
	r.firstLine = header.Line + 1
	err := r.Each(func(line Record) bool {
		if line.Line > header.Line && len(annotations) < columnAnnotations && line.extent() > 0 {
			annotations, r.firstLine = append(annotations, annotationOf(line.Fields[0], line, labels, columns)), line.Line+1
		}
		return len(annotations) < columnAnnotations
	})
	if err != nil {
		return nil, err
	}
	r.note("it is a GCT file, whose rows are usually genes: datasets.Transpose() makes its columns the samples")
	d, found, err := r.readDeclared(header, labels, annotations)
	switch {
	case err != nil || found == rows || r.LastLine > 0:
		return d, err
	case found < rows:
		return format.Warn(d, fmt.Sprintf("the GCT file states %d rows, but has %d: unless rows were deleted on purpose, it is cut short", rows, found)), nil
	}
	return format.Warn(d, fmt.Sprintf("the GCT file states %d rows, but has %d, which are all read", rows, found)), nil
}

// isBagOfWords recognises the long table of the UCI repository: the numbers of documents, of words
// and of cells, each on its own line, and then a document, a word and a count on every line.
func isBagOfWords(head []Record) bool {
	return len(head) > 3 && len(sizesOf(head[3])) == 3 &&
		!slices.ContainsFunc(head[:3], func(line Record) bool { return len(sizesOf(line)) != 1 })
}

func (r *reader) readBagOfWords(head []Record) (*nmfkit.Data, error) {
	if err := r.findLayout(head[3:]); err != nil {
		return nil, err
	}
	t, err := r.readTable()
	if err != nil {
		return nil, err
	}
	rows, columns, cells := sizesOf(head[0])[0], sizesOf(head[1])[0], sizesOf(head[2])[0]
	if cells != t.Rows && r.LastLine == 0 {
		return nil, fmt.Errorf("line %d states %d cells, and %d follow: if the file is cut short, copy it again; "+
			"if that line means something else, pass datasets.SkipLines(%[1]d)", head[2].Line, cells, t.Rows)
	}
	r.note("the first three lines state a %s matrix with %d cells", format.Shape(rows, columns), cells)
	switch {
	case r.Long == nil:
		return nil, fmt.Errorf(`it lists the cells of a %s matrix, one on each line: pass datasets.Long("1", "2", "3", datasets.AsZero), `+
			"or with datasets.AsMissing if an absent cell is unknown", format.Shape(rows, columns))
	case r.Long.Row == "1" && r.Long.Column == "2":
		t.LongShape = [2]int{rows, columns}
	case r.Long.Row == "2" && r.Long.Column == "1":
		t.LongShape = [2]int{columns, rows}
	}
	return r.data(t)
}
