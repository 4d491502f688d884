package datasets_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/nmfkit/nmfkit/datasets"
)

// workbook saves sheets whose tables start at B2. The first shows its numbers rounded.
func workbook(t testing.TB, sheets ...[][]any) string {
	t.Helper()
	book := excelize.NewFile()
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 3})
	for n, rows := range sheets {
		name := fmt.Sprint("Sheet", n+1)
		_, failed := book.NewSheet(name)
		err = errors.Join(err, failed)
		for i, row := range rows {
			err = errors.Join(err, book.SetSheetRow(name, fmt.Sprint("B", i+2), &row))
		}
	}
	err = errors.Join(err, book.SetCellStyle("Sheet1", "C2", "C9", rounded))
	content, failed := book.WriteToBuffer()
	if err = errors.Join(err, failed); err != nil {
		t.Fatal(err)
	}
	return content.String()
}

func TestWorkbook(t *testing.T) {
	day := time.Date(2024, 1, 31, 0, 0, 0, 0, time.UTC)
	table := [][]any{{"Survey"}, {}, {"name", "x", "day", "ok", "y"}, {"a", 1234.5, day, true, "2"}, {"b", 0.125, day, false}}
	const want = "[a b] [x y] [1234.5 2; 0.125 NaN] day[2024-01-31 2024-01-31] ok[TRUE FALSE]"
	wantContent(t, must(t)(openText(t, workbook(t, table, [][]any{{"Read me"}}, nil))), want)

	two := workbook(t, table, [][]any{{"x", "y"}, {1.234, "2,5"}, {"1.234", "0,5"}})
	_, err := openText(t, two)
	wantError(t, err, "datasets.Variable", `"Sheet1", "Sheet2"`)
	wantContent(t, must(t)(openText(t, two, datasets.Variable("Sheet1"))), want)
	wantContent(t, must(t)(openText(t, two, datasets.Variable("Sheet2"))), "[] [x y] [1.234 2.5; 1234 0.5]")

	_, err = openText(t, two[:len(two)/2])
	wantError(t, err, "cut short")
	at := strings.Index(two, "sheet1.xml") + 60
	_, err = openText(t, two[:at]+"????"+two[at+4:])
	wantError(t, err, "damaged")
}

func TestWorkbookDatesAreToldByTheirFormat(t *testing.T) {
	for code, want := range map[string]string{
		"yyyy": "2020-01-15 12:00:00", `[$-407]mmmm\ yy;@`: "2020-01-15 12:00:00", "mm:ss.00": "2020-01-15 12:00:00", "[h]:mm": "1052292:00:00",
		`0.0" days"`: "", `[Red]0.00E+00`: "", `General\m`: "", `#,##0_s`: "", `00-00-00`: "",
	} {
		book := excelize.NewFile()
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
		err = errors.Join(err, book.SetSheetRow("Sheet1", "A1", &[]any{"x", "y"}), book.SetSheetRow("Sheet1", "A2", &[]any{1, 43845.5}),
			book.SetCellStyle("Sheet1", "B2", "B2", style))
		content, failed := book.WriteToBuffer()
		if err = errors.Join(err, failed); err != nil {
			t.Fatal(err)
		}
		d := must(t)(openText(t, content.String()))
		if want == "" {
			wantContent(t, d, "[] [x y] [1 43845.5]")
		} else {
			wantContent(t, d, "[] [x] [1] y["+want+"]")
		}
	}
}
