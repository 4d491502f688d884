package table

import (
	"slices"
	"strings"
)

// An instrument's export has a block of numbers, with settings above it and often below.
// A setting such as "NPOINTS,401" is as wide as a row, so the block is found by its numbers.

// minBlockRows is the fewest lines of numbers that make such a block.
const minBlockRows = 5

// isNumbers reports whether a line is as wide as the table, starts with a number, and has no words.
func (r *reader) isNumbers(line Record) bool {
	return len(line.Fields) == r.width && kindOf(line.Fields[0]) == number && line.filled() >= min(2, r.width) &&
		!slices.ContainsFunc(line.Fields, isWord)
}

func isWord(field string) bool { return kindOf(field) == word }

func isNumber(field string) bool { return kindOf(field) == number }

// isSetting recognises a line such as "Exposure=  2" or "Gain:  4".
func isSetting(line Record) bool {
	return line.filled() <= 2 && (strings.HasSuffix(line.Fields[0], "=") || strings.HasSuffix(line.Fields[0], ":"))
}

// findBlock returns where the first lines of numbers start and end, or zeros if they are too few.
func (r *reader) findBlock(head []Record) (from, to int) {
	from = slices.IndexFunc(head, r.isNumbers)
	if from < 0 {
		return 0, 0
	}
	for to = from; to < len(head) && r.isNumbers(head[to]); {
		to++
	}
	if to-from < minBlockRows {
		return 0, 0
	}
	return from, to
}

// cutPreamble takes off the settings above a block of numbers and its header, if a gap or a
// line such as "XYDATA" ends them.
func (r *reader) cutPreamble(head []Record) (above, rest []Record) {
	const minSettings, maxHeaderLines = 3, 3
	block, _ := r.findBlock(head)
	isHeaderLine := func(line Record) bool {
		return len(line.Fields) >= r.width-1 && line.extent() <= r.width && line.filled() > 1 && !isSetting(line) &&
			!slices.ContainsFunc(line.Fields, isNumber)
	}
	follows := func(i int) bool { return head[i].Line == head[i-1].Line+1 }
	start := block
	for start > 0 && block-start < maxHeaderLines && isHeaderLine(head[start-1]) && (start == block || follows(start)) {
		// Of several lines of words, those above the names and their units are settings.
		if start < block && !slices.ContainsFunc(head[start].Fields, unit.MatchString) {
			break
		}
		start--
	}
	if start < minSettings || r.width < 2 {
		return nil, head
	}
	last := head[start-1]
	isEnded := start < block || !follows(start) || last.filled() == 1 && isWord(last.first()) || last.isComment() || isSetting(last)
	// Rows with names, or a header of positions, have more numbers than a setting has.
	hasValues := func(line Record) bool {
		numbers := 0
		for _, field := range line.Fields {
			if isNumber(field) {
				numbers++
			}
		}
		return len(line.Fields) >= r.width-1 && line.extent() <= r.width && numbers > max(1, r.width/2)
	}
	if !isEnded || start == block && last.isComment() && last.filled() > 1 && !isSetting(last) || slices.ContainsFunc(head[:start], hasValues) {
		return nil, head
	}
	return head[:start], head[start:]
}

// cutFooter leaves out the settings below a block of numbers, so that they do not count as its rows.
func (r *reader) cutFooter(head []Record) []Record {
	_, to := r.findBlock(head)
	if to == 0 || to == len(head) || slices.ContainsFunc(head[to:], r.isNumbers) {
		return head
	}
	next := head[to]
	if isWord(next.first()) && (next.Line > head[to-1].Line+1 || next.filled() == 1 || len(next.Fields) != r.width) {
		return head[:to]
	}
	return head
}
