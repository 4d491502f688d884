package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/nmfkit"
)

const seriesMatrixStart = "!Series_"

// isSeriesMatrix recognises a series matrix of NCBI's Gene Expression Omnibus.
func isSeriesMatrix(head []Record) bool {
	return strings.HasPrefix(head[0].Fields[0], seriesMatrixStart)
}

// readSeriesMatrix reads the table between the two marks. The "!Sample_" lines above it label the columns.
func (r *reader) readSeriesMatrix() (*nmfkit.Data, error) {
	var samples []Record
	var header Record
	isInTable, rows := false, 0
	err := r.Each(func(line Record) bool {
		switch {
		case line.extent() == 0:
		case line.Fields[0] == "!series_matrix_table_end":
			r.lastLine = line.Line - 1
		case isInTable && header.Line == 0:
			header = line.clone()
		case isInTable:
			rows++
		case line.Fields[0] == "!series_matrix_table_begin":
			isInTable = true
		case strings.HasPrefix(line.Fields[0], "!Sample_"):
			samples = append(samples, line.clone())
		}
		return r.lastLine == 0
	})
	switch {
	case err != nil:
		return nil, err
	case r.lastLine == 0 && r.LastLine == 0:
		return nil, errors.New("the GEO series matrix has no line !series_matrix_table_end, so it is cut short: download it again")
	case rows == 0 || header.extent() < 2:
		return nil, errors.New("the GEO series matrix describes the samples but holds no values, as is usual for sequencing: " +
			"download the table of counts from the series' supplementary files")
	}
	r.firstLine = header.Line + 1
	r.note("it is a GEO series matrix, whose rows are probes: datasets.Transpose() makes its columns the samples")
	d, _, err := r.readDeclared(header, 1, sampleAnnotations(samples, header.extent()-1))
	return d, err
}

// sampleAnnotations makes a label of each line that tells the samples apart. A characteristic
// such as "tissue: liver" goes by its own name.
func sampleAnnotations(lines []Record, samples int) (annotations []nmfkit.Labels) {
	times := map[string]int{}
	for _, line := range lines {
		if line.extent() > samples+1 || len(line.Fields) < samples+1 {
			continue
		}
		annotation := annotationOf(strings.TrimPrefix(line.Fields[0], "!Sample_"), line, 1, samples)
		isCharacteristic := strings.HasPrefix(annotation.Name, "characteristics")
		if !isCharacteristic && !slices.ContainsFunc(annotation.Text, func(text string) bool { return text != annotation.Text[0] }) {
			continue
		}
		key, _, hasKey := strings.Cut(annotation.Text[0], ": ")
		if isCharacteristic && hasKey && !slices.ContainsFunc(annotation.Text, func(text string) bool { return !strings.HasPrefix(text, key+": ") }) {
			annotation.Name = key
			for j, text := range annotation.Text {
				annotation.Text[j] = text[len(key+": "):]
			}
		}
		times[annotation.Name]++
		if times[annotation.Name] > 1 {
			annotation.Name = fmt.Sprintf("%s.%d", annotation.Name, times[annotation.Name]-1)
		}
		annotations = append(annotations, annotation)
	}
	return annotations
}
