package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
)

// Record is one row of a table.
type Record struct {
	// Line is where it starts, from 1.
	Line int
	// Fields have no space around them.
	Fields []string
}

func (r Record) filled() (n int) {
	for _, field := range r.Fields {
		if field != "" {
			n++
		}
	}
	return n
}

// extent is the number of fields up to the last that is filled.
func (r Record) extent() int {
	n := len(r.Fields)
	for n > 0 && r.Fields[n-1] == "" {
		n--
	}
	return n
}

// first returns the first field that is filled. The record must not be blank.
func (r Record) first() string {
	return r.Fields[slices.IndexFunc(r.Fields, func(field string) bool { return field != "" })]
}

// isComment recognises a comment, and the fence around a table pasted from Markdown.
func (r Record) isComment() bool {
	first := r.Fields[0]
	return strings.HasPrefix(first, "#") && !isMissing(first) || strings.HasPrefix(first, "```")
}

func (r Record) String() string {
	return fmt.Sprintf("line %d (%s)", r.Line, format.Quote(strings.TrimSpace(strings.Join(r.Fields[:min(r.extent(), 30)], " "))))
}

// clone returns a record that the source will not overwrite.
func (r Record) clone() Record { return Record{r.Line, slices.Clone(r.Fields)} }
