package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/errkind"
)

// findMark decides on the decimal mark, by the first rows whose numbers allow only one.
func (r *reader) findMark() error {
	r.mark = '.'
	switch r.Decimal {
	case '.', ',':
		r.mark = byte(r.Decimal)
		return nil
	case 0:
	default:
		return errkind.Errorf(errkind.ErrSetting, "%q cannot be a decimal mark: pass datasets.Decimal('.') or datasets.Decimal(',')", r.Decimal)
	}
	if r.commaFree {
		return nil
	}
	const maxVotes = 100
	isLabel := r.explicitLabels()
	votes, ambiguous, ambiguousLine := map[byte]int{}, "", 0
	err := r.eachRow(func(row Record) bool {
		for j, field := range row.Fields {
			if !hasMark(field) || isLabel[j] {
				continue
			}
			field = withoutLimitSign(field)
			_, pointOK := parse(field, '.')
			_, commaOK := parse(field, ',')
			switch {
			case pointOK && commaOK && (ambiguous == "" || strings.Contains(field, ",") && !strings.Contains(ambiguous, ",")):
				ambiguous, ambiguousLine = field, row.Line
			case pointOK && !commaOK:
				votes['.']++
			case commaOK && !pointOK:
				votes[',']++
			}
		}
		return votes['.']+votes[','] < maxVotes
	}, nil)
	switch hasComma := strings.Contains(ambiguous, ","); {
	case err != nil:
		return err
	case votes[','] > votes['.']:
		r.mark = ','
		r.note("the decimal mark is a comma")
	case votes['.'] == 0 && ambiguous != "" && (r.delimiter == ';' || hasComma && r.delimiter != ','):
		return fmt.Errorf("line %d: %s may have a decimal mark or a thousands separator, and no other number tells: "+
			"pass datasets.Decimal(',') or datasets.Decimal('.')", ambiguousLine, format.Quote(ambiguous))
	case hasComma || votes['.'] == 0 && ambiguous != "":
		v, _ := parse(ambiguous, '.')
		r.note("the decimal mark is a point, so %s on line %d is %v", format.Quote(ambiguous), ambiguousLine, v)
	}
	return nil
}

// explicitLabels marks the columns that an option keeps out of the matrix, whose numbers may be written in any way.
func (r *reader) explicitLabels() []bool {
	asked := slices.Concat(r.LabelColumns, r.RowNamesFrom)
	if r.RowNames != nil {
		asked = append(asked, *r.RowNames)
	}
	if r.Long != nil {
		asked = append(asked, r.Long.Row, r.Long.Column)
	}
	isLabel := make([]bool, r.width)
	for j := range isLabel {
		isLabel[j] = slices.ContainsFunc(asked, func(name string) bool {
			return name != "" && format.CleanName(name) == r.header(j) || name == strconv.Itoa(j+1) && !slices.Contains(r.names, name)
		})
	}
	return isLabel
}

func hasMark(field string) bool {
	for i := range len(field) {
		if field[i] == '.' || field[i] == ',' {
			return true
		}
	}
	return false
}
