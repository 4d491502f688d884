package rdata

import (
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// assay is a matrix of features × samples in an object of Bioconductor or Seurat, which keeps its names and labels apart.
type assay struct {
	// path leads to it from the object.
	path              string
	matrix            *Object
	features, samples annotation
}

// annotation describes the features or the samples of an assay.
type annotation struct {
	// names stand in if the matrix has none of its own.
	names []string
	// columns is a named list of vectors, whose elements go by the keys, or by place if there are none.
	columns *Object
	keys    []string
}

// assays returns those of an object, and the slot that holds them. Objects are known
// by their slots, since a file does not say which classes extend which.
func (o *Object) assays() (assays []assay, slot string) {
	switch {
	case o.has("assayData"): // Biobase's ExpressionSet.
		features, samples := annotationOf(o.attribute("featureData").attribute("data")), annotationOf(o.attribute("phenoData").attribute("data"))
		return assaysIn(o.attribute("assayData"), "assayData", features, samples), "assayData"
	case o.has("assays") && o.has("colData"):
		return o.summarizedExperimentAssays(), "assays"
	case o.attribute("assays").kind == typeList:
		return o.seuratAssays(), "assays"
	}
	return nil, ""
}

func assaysIn(list *Object, path string, features, samples annotation) (assays []assay) {
	names := list.names()
	for i, matrix := range list.items {
		name := fmt.Sprintf("%s{%d}", path, i)
		if i < len(names) && names[i] != "" {
			name = path + "." + names[i]
		}
		assays = append(assays, assay{name, matrix, features, samples})
	}
	return assays
}

// annotationOf takes a data frame of base R or of Bioconductor.
func annotationOf(table *Object) annotation {
	if table.kind == typeS4 {
		return annotation{names: table.attribute("rownames").Strings, columns: table.attribute("listData")}
	}
	names := table.attribute("row.names").Strings
	return annotation{names: names, columns: table, keys: names}
}

func (o *Object) summarizedExperimentAssays() []assay {
	holder := o.attribute("assays")
	list := holder.attribute("data")
	if holder.has(".xData") { // Older releases keep the list in a reference class.
		list = holder.attribute(".xData").Field("data")
	}
	features := annotationOf(o.attribute("elementMetadata"))
	features.names = o.attribute("NAMES").Strings
	if ranges := o.attribute("rowRanges"); ranges.kind == typeS4 {
		features = annotationOf(ranges.attribute("elementMetadata"))
		// A list of ranges has its names in the first, and plain ranges in the second.
		features.names = slices.Concat(ranges.attribute("partitioning").attribute("NAMES").Strings, ranges.attribute("ranges").attribute("NAMES").Strings)
	}
	return assaysIn(list.attribute("listData"), "assays", features, annotationOf(o.attribute("colData")))
}

func (o *Object) seuratAssays() (assays []assay) {
	cells := annotationOf(o.attribute("meta.data"))
	for _, a := range assaysIn(o.attribute("assays"), "assays", annotation{}, cells) {
		if a.matrix.kind != typeS4 || a.matrix.isMatrixClass() {
			assays = append(assays, a)
			continue
		}
		for _, slot := range []string{"counts", "data", "scale.data"} {
			if a.matrix.has(slot) {
				assays = append(assays, assay{a.path + "." + slot, a.matrix.attribute(slot), annotationOf(a.matrix.attribute("meta.features")), cells})
			}
		}
		// From version 5 on there are layers, each with some of the assay's features and cells.
		layers, allFeatures, allCells := a.matrix.attribute("layers"), a.matrix.attribute("features"), a.matrix.attribute("cells")
		for _, name := range layers.names() {
			features := annotation{allFeatures.membersOf(name), a.matrix.attribute("meta.data"), allFeatures.attribute("dimnames").item(0).Strings}
			assays = append(assays, assay{a.path + ".layers." + name, layers.Field(name), features, annotation{allCells.membersOf(name), cells.columns, cells.keys}})
		}
	}
	return assays
}

// membersOf returns the names of the rows that are true in one column of a logical matrix.
func (o *Object) membersOf(column string) (members []string) {
	rows, j := o.attribute("dimnames").item(0).Strings, slices.Index(o.attribute("dimnames").item(1).Strings, column)
	if j < 0 || (j+1)*len(rows) > len(o.Numbers) {
		return nil
	}
	for i, name := range rows {
		if o.Numbers[j*len(rows)+i] == 1 {
			members = append(members, name)
		}
	}
	return members
}

// describing returns a load that adds the names and labels.
func (a assay) describing(load func() (*nmfkit.Data, error)) func() (*nmfkit.Data, error) {
	return func() (*nmfkit.Data, error) {
		d, err := load()
		if err != nil {
			return nil, err
		}
		info := d.Info()
		rows, cols := d.Dims()
		a.features.describe(&info.Rows, rows)
		a.samples.describe(&info.Columns, cols)
		return format.Note(d.WithInfo(info), "as stored, an assay has features as rows and samples as columns: datasets.Transpose() makes the samples the rows"), nil
	}
}

func (a annotation) describe(d *nmfkit.Dimension, size int) {
	if len(d.Names) == 0 && len(a.names) == size {
		d.Names = a.names
	}
	places, length := a.placesOf(d.Names, size)
	if a.columns == nil || places == nil {
		return
	}
	for j, name := range a.columns.names() {
		label := nmfkit.Labels{Name: name}
		if column := a.columns.item(j); column.isQuantity() && len(column.Numbers) == length {
			label.Numbers = pick(column.Numbers, places)
		} else if texts := column.texts(); len(texts) == length {
			label.Text = pick(texts, places)
		} else {
			continue
		}
		d.Labels = append(d.Labels, label)
	}
}

// placesOf finds size rows or columns in the annotation's vectors, of the length that it returns. It gives nil if one is absent.
func (a annotation) placesOf(names []string, size int) (places []int, length int) {
	places = make([]int, size)
	if len(a.keys) == 0 || len(names) == 0 || slices.Equal(a.keys, names) {
		for i := range places {
			places[i] = i
		}
		return places, size
	}
	placeOf := make(map[string]int, len(a.keys))
	for i, key := range a.keys {
		placeOf[key] = i
	}
	for i, name := range names {
		place, found := placeOf[name]
		if !found {
			return nil, 0
		}
		places[i] = place
	}
	return places, len(a.keys)
}

func pick[T any](values []T, places []int) []T {
	picked := make([]T, len(places))
	for i, place := range places {
		picked[i] = values[place]
	}
	return picked
}
