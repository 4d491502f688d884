package datasets_test

import (
	"fmt"
	"testing"

	"github.com/nmfkit/nmfkit/datasets"
)

func FuzzTableRoles(f *testing.F) {
	choices := options{
		{}, datasets.DataColumns("1"), datasets.DataColumns("2"), datasets.LabelRows("1"), datasets.LabelRows(), datasets.LastLine(4),
		datasets.RowNamesFrom("1", "2"), datasets.RowNames(""), datasets.RowNames("2"), datasets.LabelColumns("1"),
		datasets.BelowLimit(datasets.AsHalfLimit), datasets.Long("1", "2", "3", datasets.AsZero), datasets.Long("2", "1", "3", datasets.AsMissing),
	}
	for i, text := range []string{
		tableOf("x,y,year,day,start,end,length,v1,v2,v3,v4,Total", 12, func(i int) string {
			return fmt.Sprintf("%d,%d,2020,%d,%d,9000,5,1,2,%d,-999,3", i/3, i%3, i+1, 1000+i, i*i%7)
		}),
		tableOf("a,,b,\nnm,A,nm,A", 6, func(i int) string { return fmt.Sprintf("%d,<0.1,%d,2", i, i) }),
		tableOf("A,b\nC,2\nD\nE", 6, func(i int) string { return fmt.Sprint(i, ",", i%2) }) + "\nF,1\n",
		"g,a,b\nA,1,1\nB,2,2\nC,5,1\n__x,900,1\n__y,0,1\nSum,908,6\n",
		"2\n3\n2\n1 1 5\n2 3 1\n",
		"#1.3\n1\t2\t1\t1\nid\td\ta\tb\nf\tna\t1\t2\ng\tna\t1\t1\n",
		"!Series_a\t\"b\"\n!Sample_c\t\"d: 1\"\t\"d: 2\"\n!series_matrix_table_begin\nID\ta\tb\np\t1\t2\n!series_matrix_table_end\n",
	} {
		f.Add(text, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		n := len(choices)
		wantSound(t)(datasets.ReadBytes([]byte(text)))
		wantSound(t)(datasets.ReadBytes([]byte(text), choices[int(choice)%n], choices[int(choice)/n%n]))
	})
}

func FuzzJCAMP(f *testing.F) {
	f.Add(jcampFile("##XYDATA=(X++(Y..Y))\n20A0KU\n17A6o8%TN2\n13@"))
	f.Add(jcampFile("##XYDATA=(X++(Y..Y))\n20 1.0E+01-2+3 ? 5 6 7 8"))
	f.Add(jcampFile("##SYMBOL=X,Y\n##PAGE=1\n##DATA TABLE=(XY..XY), PEAKS\n1,2;3,4\n##PAGE=2\n##DATA TABLE=(XY..XY), PEAKS\n5,6"))
	f.Fuzz(func(t *testing.T, text string) { wantSound(t)(datasets.ReadBytes([]byte(text))) })
}
