package xlsx

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/table"
)

var stored = excelize.Options{RawCellValue: true}

type sheet struct {
	book *excelize.File
	name string
}

// errMostlyEmpty is for a sheet whose few far cells would make a table too large to hold.
var errMostlyEmpty = errors.New("over 99% of the sheet's area is empty: delete the stray cells far from the table")

// area counts the cells of a sheet, as its rows are read.
type area struct{ width, height, filled int }

// add counts a row, and refuses a sheet that is nearly all empty before its cells take the memory.
func (a *area) add(row []string) error {
	const maxCellsPerFilled, maxSmallArea = 100, 1_000_000
	if len(row) > 0 {
		a.width, a.height = max(a.width, len(row)), a.height+1
	}
	for _, field := range row {
		if field != "" {
			a.filled++
		}
	}
	if a.width*a.height > maxCellsPerFilled*a.filled+maxSmallArea {
		return errMostlyEmpty
	}
	return nil
}

// hasDigits distinguishes a sheet that may be data from an empty one, or a page of prose.
func (s sheet) hasDigits() bool {
	rows, err := s.book.Rows(s.name)
	if err != nil {
		return false
	}
	defer func() { _ = rows.Close() }()
	var size area
	for rows.Next() {
		fields, _ := rows.Columns(stored) // Reading the sheet reports any error.
		if slices.ContainsFunc(fields, isNumeral) || size.add(fields) != nil {
			return true
		}
	}
	return false
}

// readRows returns the stored values, unrounded, and dates as text. With a last row of 0 it reads all.
func (s sheet) readRows(last int) (rows [][]string, size area, err error) {
	properties, err := s.book.GetWorkbookProps()
	if err != nil {
		return nil, size, damaged(err)
	}
	values, err := s.book.Rows(s.name)
	if err != nil {
		return nil, size, damaged(err)
	}
	defer func() { _ = values.Close() }()
	texts, err := s.book.Rows(s.name)
	if err != nil {
		return nil, size, damaged(err)
	}
	defer func() { _ = texts.Close() }()
	nextCheck := 0
	for (last == 0 || len(rows) < last) && values.Next() && texts.Next() {
		row, valueErr := values.Columns(stored)
		shown, textErr := texts.Columns()
		if err := cmp.Or(valueErr, textErr); err != nil {
			return nil, size, damaged(err)
		}
		for j := range min(len(row), len(shown)) {
			row[j] = table.Trim(cellText(row[j], shown[j], properties.Date1904 != nil && *properties.Date1904))
		}
		if err := size.add(row); err != nil {
			return nil, size, err
		}
		// The check allows for as many cells again, so it is due each time that they double.
		if cells := size.width * size.height; cells > nextCheck {
			if err := checkMemory(bytesPerCell * float64(cells)); err != nil {
				return nil, size, err
			}
			nextCheck = 2 * cells
		}
		rows = append(rows, row)
	}
	return rows, size, nil
}

// source gives the rows that the options allow, all of one length.
func (s sheet) source(o format.Options) (table.Source, error) {
	rows, size, err := s.readRows(o.LastLine)
	if err != nil {
		return table.Source{}, err
	}
	// Asking for a cell's type or formula makes the library load the whole sheet.
	tooLarge := checkMemory(bytesPerLoadedCell * float64(size.width*size.height))
	hasCommas := slices.ContainsFunc(rows, func(row []string) bool {
		return slices.ContainsFunc(row, func(field string) bool { return strings.Contains(field, ",") && isNumeral(field) })
	})
	if hasCommas && tooLarge != nil {
		return table.Source{}, tooLarge
	}
	if hasCommas {
		s.protectNumbers(rows)
	}
	source := table.Source{Cells: size.width * size.height, Each: func(visit func(table.Record) bool) error {
		fields := make([]string, size.width)
		for i := o.SkipLines; i < len(rows); i++ {
			record := table.Record{Line: i + 1}
			if len(rows[i]) > 0 {
				clear(fields[copy(fields, rows[i]):])
				record.Fields = fields
			}
			if !visit(record) {
				break
			}
		}
		return nil
	}}
	if tooLarge == nil {
		source.Warnings = s.checkFormulas(rows)
	}
	return source, nil
}

var numeral = regexp.MustCompile(`^\s*[-+]?[.,]?\d[\d.,\s\x{a0}eE+%-]*$`)

func isNumeral(field string) bool { return field != "" && numeral.MatchString(field) }

// protectNumbers writes a stored 1.234 as 1234e-3, which needs no decimal mark,
// in a sheet where other numbers are text with commas.
func (s sheet) protectNumbers(rows [][]string) {
	for i, row := range rows {
		for j, field := range row {
			whole, fraction, found := strings.Cut(field, ".")
			if !found || !isNumeral(field) {
				continue
			}
			if kind, _ := s.book.GetCellType(s.name, cellName(i, j)); kind == excelize.CellTypeUnset || kind == excelize.CellTypeNumber {
				digits, exponent, _ := strings.Cut(strings.ToLower(fraction), "e")
				power, _ := strconv.Atoi(exponent) // None is 0.
				row[j] = whole + digits + "e" + strconv.Itoa(power-len(digits))
			}
		}
	}
}

// checkFormulas looks among the first empty cells for a formula that was never computed.
func (s sheet) checkFormulas(rows [][]string) []string {
	left := 200
	for i, row := range rows {
		for j, field := range row {
			if field != "" {
				continue
			}
			if formula, _ := s.book.GetCellFormula(s.name, cellName(i, j)); formula != "" {
				return []string{"the formula in " + cellName(i, j) + " has no saved value: open the workbook in a spreadsheet, and save it again"}
			}
			left--
			if left == 0 {
				return nil
			}
		}
	}
	return nil
}

func cellName(i, j int) string {
	name, _ := excelize.CoordinatesToCellName(j+1, i+1) // The cell came from the sheet.
	return name
}
