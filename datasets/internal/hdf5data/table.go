package hdf5data

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path"
	"slices"
	"strconv"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/hdf5"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// table is one of AnnData's data frames. A missing value is "" in text, and NaN in numbers.
type table struct {
	index   []string
	columns []nmfkit.Labels
	// skipped names the columns that could not be read, each with the reason.
	skipped []string
}

func (t *table) add(name string, column nmfkit.Labels, err error) {
	if err != nil {
		t.skipped = append(t.skipped, fmt.Sprintf("%q (%v)", name, err))
		return
	}
	column.Name = name
	t.columns = append(t.columns, column)
}

func (t *table) notes(name string) []string {
	if len(t.skipped) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("columns of %s that are left out: %s", name, format.ListUpTo(t.skipped, 5))}
}

func readTableAt(group *hdf5.Object, name string) (table, error) {
	o, err := group.Get(name)
	if err != nil {
		return table{}, err
	}
	if o.IsDataset() {
		return readRecords(o, group)
	}
	return readTable(o)
}

// readTable reads a group with a member for each column, as anndata writes from version 0.7 on.
func readTable(group *hdf5.Object) (t table, err error) {
	indexName := cmp.Or(group.Text("_index"), "_index")
	index, err := readColumnAt(group, indexName)
	if err != nil {
		return t, err
	}
	t.index = asText(index)
	order, err := group.Attribute("column-order")
	if err != nil || order.Len() == 0 {
		return t, err
	}
	names, err := order.Strings()
	for _, name := range names {
		column, err := readColumnAt(group, name)
		t.add(name, column, err)
	}
	return t, err
}

// readRecords reads a table from before anndata 0.7: an array of records whose first field
// is the index, with the categories of a field under uns.
func readRecords(o, annData *hdf5.Object) (t table, err error) {
	records, err := o.Array()
	if err != nil {
		return t, err
	}
	for i, field := range records.Fields() {
		column, err := readVector(field.Array)
		if categories := "uns/" + field.Name + "_categories"; err == nil && column.Numbers != nil && annData.Has(categories) {
			column, err = decodeCategories(column, annData, categories)
		}
		switch {
		case i > 0:
			t.add(field.Name, column, err)
		case err != nil:
			return t, err
		default:
			t.index = asText(column)
		}
	}
	return t, nil
}

// readColumnAt reads a plain, nullable or categorical column.
func readColumnAt(group *hdf5.Object, name string) (nmfkit.Labels, error) {
	o, err := group.Get(name)
	if err != nil {
		return nmfkit.Labels{}, err
	}
	codes := "codes"
	categories := path.Join(name, "categories")
	if o.IsDataset() { // Version 0.7 keeps the categories apart.
		codes, categories = ".", path.Join("__categories", name)
	}
	if !group.Has(categories) {
		return readValues(o)
	}
	column, err := readVectorAt(o, codes)
	if err != nil {
		return column, err
	}
	return decodeCategories(column, group, categories)
}

// readValues reads a vector, or a group of values and a mask of those that are missing.
func readValues(o *hdf5.Object) (nmfkit.Labels, error) {
	if o.IsDataset() {
		return readVectorAt(o, ".")
	}
	if !o.Has("values", "mask") {
		return nmfkit.Labels{}, fmt.Errorf("its encoding, %.40q, is not read", o.Text("encoding-type"))
	}
	column, valuesErr := readVectorAt(o, "values")
	mask, maskErr := numbersAt(o, "mask")
	for i, missing := range mask[:min(len(mask), length(column))] {
		switch {
		case missing == 0:
		case column.Numbers != nil:
			column.Numbers[i] = math.NaN()
		default:
			column.Text[i] = ""
		}
	}
	return column, cmp.Or(valuesErr, maskErr)
}

// decodeCategories replaces each code by the category that it counts to from 0. A code of -1 is a missing value.
func decodeCategories(codes nmfkit.Labels, group *hdf5.Object, path string) (column nmfkit.Labels, err error) {
	o, err := group.Get(path)
	if err != nil {
		return column, err
	}
	values, err := readValues(o)
	if err != nil {
		return column, err
	}
	categories := asText(values)
	column.Text = make([]string, len(codes.Numbers))
	for i, code := range format.Ints(codes.Numbers) {
		if code >= len(categories) {
			return column, errors.New("a code has no category")
		}
		if code >= 0 {
			column.Text[i] = categories[code]
		}
	}
	return column, nil
}

func readVectorAt(group *hdf5.Object, path string) (nmfkit.Labels, error) {
	a, err := group.Dataset(path)
	if err != nil {
		return nmfkit.Labels{}, err
	}
	return readVector(a)
}

// readVector gives booleans as text, since they sort rows into groups.
func readVector(a *hdf5.Array) (column nmfkit.Labels, err error) {
	switch {
	case len(a.Shape) != 1:
		return column, errors.New("it is not a vector")
	case a.IsText():
		column.Text, err = a.Strings()
		return column, err
	}
	numbers, err := a.Numbers()
	if !a.IsBool() {
		return nmfkit.Labels{Numbers: numbers}, err
	}
	for _, v := range numbers {
		column.Text = append(column.Text, strconv.FormatBool(v != 0))
	}
	return column, err
}

func length(column nmfkit.Labels) int { return max(len(column.Text), len(column.Numbers)) }

func asText(column nmfkit.Labels) []string {
	texts := column.Text
	for _, v := range column.Numbers {
		texts = append(texts, strconv.FormatFloat(v, 'f', -1, 64))
	}
	return texts
}

// tableAsMatrix reads the numeric columns of a data frame in obsm or varm.
func tableAsMatrix(group *hdf5.Object) (*nmfkit.Data, error) {
	t, err := readTable(group)
	if err != nil {
		return nil, err
	}
	var names []string
	numeric := slices.DeleteFunc(t.columns, func(column nmfkit.Labels) bool {
		if len(column.Numbers) != len(t.index) {
			t.skipped = append(t.skipped, fmt.Sprintf("%q (it is not a column of numbers)", column.Name))
			return true
		}
		names = append(names, column.Name)
		return false
	})
	cells, err := packed.Allocate(len(t.index), len(numeric))
	if err != nil {
		return nil, err
	}
	for j, column := range numeric {
		for i, v := range column.Numbers {
			cells[i*len(numeric)+j] = v
		}
	}
	d, err := format.Dense([]int{len(t.index), len(numeric)}, cells)
	if err != nil {
		return nil, err
	}
	return format.Named(format.Note(d, t.notes("the data frame")...), nil, names)
}
