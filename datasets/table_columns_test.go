package datasets_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// tableOf writes a header, and the rows that line gives.
func tableOf(header string, rows int, line func(i int) string) string {
	text := []byte(header)
	for i := range rows {
		text = append(append(text, '\n'), line(i)...)
	}
	return strings.TrimPrefix(string(text), "\n") + "\n"
}

// measurements returns a source of n numbers between commas, from 1 to 10.
func measurements() func(n int) string {
	rng := rand.New(rand.NewPCG(3, 4))
	return func(n int) string {
		fields := make([]string, n)
		for j := range fields {
			fields[j] = fmt.Sprintf("%.4f", 1+9*rng.Float64())
		}
		return strings.Join(fields, ",")
	}
}

// scrambled is a large whole number that differs for each i, in no order.
func scrambled(i int) int { return 1_000_000 + i*i*7919%1_000_003 }

func TestColumnsThatSurelyAreNoMeasurements(t *testing.T) {
	values := measurements()
	for name, c := range map[string]struct {
		header string
		fields func(i int) []any
	}{
		"counter":         {"q", func(i int) []any { return []any{i + 1} }},
		"even axis":       {"q", func(i int) []any { return []any{400 + 0.5*float64(i)} }},
		"axis with a gap": {"q", func(i int) []any { return []any{strings.Replace(fmt.Sprint(50+5*i), "75", "", 1-min(1, i/6))} }},
		"curved axis":     {"q", func(i int) []any { return []any{2 + 0.1*float64(i) + 0.001*float64(i*i)} }},
		"restarting axis": {"q", func(i int) []any { return []any{0.25 * float64(i%10)} }},
		"grid":            {"p,q", func(i int) []any { return []any{i / 6, i % 6} }},
		"clock":           {"q", func(i int) []any { return []any{1_600_000_000 + i*i*i} }},
		"id":              {"EntrezGeneID", func(i int) []any { return []any{scrambled(i)} }},
		"year":            {"Year", func(int) []any { return []any{2021} }},
		"date in parts":   {"year,month,day", func(i int) []any { return []any{19, 1 + i*7%12, 1 + i*i%28} }},
		"trials":          {"Time (s)", func(i int) []any { return []any{float64(i%17) + 0.01*float64(i*i%7)} }},
		"frames":          {"Frame,Sub Frame", func(i int) []any { return []any{1 + i/5, i % 5} }},
		"map":             {"X_UTM,Y_UTM", func(i int) []any { return []any{scrambled(i), scrambled(i + 50)} }},
		"spots":           {"pxl_row,pxl_col", func(i int) []any { return []any{scrambled(i) / 100, scrambled(i+50) / 100} }},
		"globe":           {"Lat,Lon", func(i int) []any { return []any{40.5 + float64(i*i%11), -3.5 - float64(i*i%7)} }},
		"interval":        {"chr,start,end", func(i int) []any { return []any{[]any{1, 2, "X"}[i/16], scrambled(i), scrambled(i) + 9} }},
	} {
		t.Run(name, func(t *testing.T) {
			text := tableOf(c.header+",Cu,Pb,Zn", 36, func(i int) string {
				var line string
				for _, field := range c.fields(i) {
					line += fmt.Sprint(field, ",")
				}
				return line + values(3)
			})
			d := must(t)(openText(t, text))
			wantOutline(t, d, "36×3 | columns=Cu,Pb,Zn")
			names := strings.Split(c.header, ",")
			if kept := len(d.Info().Rows.Labels); kept != len(names) && (kept != len(names)-1 || d.RowNames() == nil) {
				t.Errorf("a column is lost: %v", d)
			}
			last := names[len(names)-1]
			d = must(t)(openText(t, text, datasets.DataColumns(last)))
			if !slices.Contains(d.ColumnNames(), last) {
				t.Errorf("DataColumns does not keep %q: %v", last, d)
			}
		})
	}
}

func TestColumnsInDoubtStayWithAWarning(t *testing.T) {
	values := measurements()
	for name, c := range map[string]struct {
		rows  int
		field func(i int) any
	}{
		"unique integers": {30, func(i int) any { return scrambled(i) }},
		"another size":    {30, func(i int) any { return float64(scrambled(i)) / 7 }},
		"constant":        {30, func(int) any { return 2.5 }},
		"short counter":   {7, func(i int) any { return i + 1 }},
	} {
		t.Run(name, func(t *testing.T) {
			text := tableOf("Cu,q,Pb,Zn", c.rows, func(i int) string { return fmt.Sprint(values(1), ",", c.field(i), ",", values(2)) })
			d := must(t)(openText(t, text))
			wantShape(t, d, c.rows, 4)
			wantWarning(t, d, `column "q"`, `datasets.LabelColumns("q")`)
			model, err := nmfkit.New(d).Rank(1).Fit()
			if err != nil || !slices.Contains(model.Warnings(), d.Info().Warnings[0]) {
				t.Errorf("the model does not repeat the warning: %v, %v", model, err)
			}
			wantOutline(t, must(t)(openText(t, text, datasets.DataColumns("q"))), "columns=Cu,q,Pb")
			wantOutline(t, must(t)(openText(t, text, datasets.LabelColumns("q"))), "columns=Cu,Pb,Zn")
		})
	}
}

// ordinaryKinds draw the cell in row i and column j of a table of measurements with m rows and n columns.
var ordinaryKinds = map[string]func(rng *rand.Rand, m, n int) func(i, j int) float64{
	"counts": func(rng *rand.Rand, _, _ int) func(i, j int) float64 {
		p := distuv.Poisson{Lambda: math.Pow(10, 4*rng.Float64()-1), Src: rng}
		return func(int, int) float64 { return p.Rand() }
	},
	"gene counts": func(rng *rand.Rand, m, _ int) func(i, j int) float64 {
		levels := logNormals(rng, m, 2.5)
		return func(i, _ int) float64 { return distuv.Poisson{Lambda: 30 * levels[i], Src: rng}.Rand() }
	},
	"ratings": func(rng *rand.Rand, _, _ int) func(i, j int) float64 {
		return func(int, int) float64 { return float64(1 + rng.IntN(5)) }
	},
	"concentrations": func(rng *rand.Rand, _, n int) func(i, j int) float64 {
		levels := logNormals(rng, n, 1)
		return func(_, j int) float64 { return math.Round(100*levels[j]*math.Exp(rng.NormFloat64())) / 100 }
	},
	"columns of zeros": func(rng *rand.Rand, _, _ int) func(i, j int) float64 {
		return func(_, j int) float64 { return float64(j%2) * rng.Float64() }
	},
	"one bright species": func(rng *rand.Rand, _, _ int) func(i, j int) float64 {
		return func(_, j int) float64 {
			return math.Round(20 * math.Exp(rng.NormFloat64()) * math.Pow(1e4, float64(max(0, 1-j))))
		}
	},
	"spectra": func(rng *rand.Rand, m, n int) func(i, j int) float64 {
		amounts := logNormals(rng, m, 0.5)
		return func(i, j int) float64 {
			return amounts[i]*math.Exp(-math.Pow(4*float64(j)/float64(n)-2, 2)) + 1e-3*rng.Float64()
		}
	},
	"spectra in columns": func(rng *rand.Rand, m, n int) func(i, j int) float64 {
		centres := logNormals(rng, n, 0.5)
		return func(i, j int) float64 { return math.Exp(-math.Pow(2*float64(i)/float64(m)-centres[j], 2)) }
	},
	"kinetics with no noise": func(rng *rand.Rand, m, n int) func(i, j int) float64 {
		rate, ends := 3*rng.Float64(), logNormals(rng, 2*n, 1)
		return func(i, j int) float64 {
			left := math.Exp(-rate * float64(i) / float64(m))
			return left*ends[j] + (1-left)*ends[n+j]
		}
	},
	"dilution series": func(rng *rand.Rand, _, n int) func(i, j int) float64 {
		levels := logNormals(rng, n, 1)
		return func(i, j int) float64 { return float64(i+1) * levels[j] * (1 + 1e-3*rng.NormFloat64()) }
	},
}

func logNormals(rng *rand.Rand, n int, sigma float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.Exp(sigma * rng.NormFloat64())
	}
	return values
}

// ordinaryTable draws a table. One in three is sorted by its first column, and half have names for their rows.
func ordinaryTable(rng *rand.Rand, kind string) (text string, m, n int) {
	m, n = []int{2, 3, 4, 6, 8, 12, 20, 40, 150}[rng.IntN(9)], []int{2, 3, 4, 6, 12}[rng.IntN(5)]
	at := ordinaryKinds[kind](rng, m, n)
	cells := make([][]float64, m)
	for i := range cells {
		for j := range n {
			cells[i] = append(cells[i], at(i, j))
		}
	}
	if rng.IntN(3) == 0 {
		slices.SortStableFunc(cells, func(a, b []float64) int { return slices.Compare(a[:1], b[:1]) })
	}
	names := [][]string{
		strings.Fields("s1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 s12"),
		strings.Fields("NO Y NO2 SO4 Al Na Cu Pb Zn Fe OC EC"),
		strings.Split("Formic acid,lipid,Cell number,Reaction time,Length,Width,Shannon index,mass,x,energy,long,depth", ","),
	}[rng.IntN(3)][:n]
	hasNames := rng.IntN(2) == 0
	header := strings.Join(names, ",")
	if hasNames {
		header = "which," + header
	}
	return tableOf(header, m, func(i int) string {
		var fields []string
		if hasNames {
			fields = []string{fmt.Sprint("r", i)}
		}
		for _, v := range cells[i] {
			fields = append(fields, strconv.FormatFloat(v, 'g', 8, 64))
		}
		return strings.Join(fields, ",")
	}), m, n
}

func TestOrdinaryMeasurementsAreNeverSetAside(t *testing.T) {
	const tables = 150
	for kind := range ordinaryKinds {
		rng, warned := rand.New(rand.NewPCG(5, 6)), 0
		for range tables {
			text, m, n := ordinaryTable(rng, kind)
			d := must(t)(datasets.ReadBytes([]byte(text)))
			if rows, cols := d.Dims(); rows != m || cols != n {
				t.Errorf("%s: of %d×%d cells, %v\n%.300s", kind, m, n, d, text)
			}
			if len(d.Info().Warnings) > 0 {
				warned++
			}
		}
		t.Logf("%s: %d of %d tables get a warning", kind, warned, tables)
		if warned > tables/10 && kind != "one bright species" { // That one does take the fit.
			t.Errorf("%s: %d of %d tables get a warning", kind, warned, tables)
		}
	}
}

func TestLeadingColumnsInNoOrderGetAWarning(t *testing.T) {
	for name, field := range map[string]func(i int) any{
		"row m/z": func(i int) any { return 100.5 + float64(i*i%37) },
		"rt":      func(i int) any { return 1.5 + float64(i*i%11) },
		"Anno":    func(i int) any { return 1995 + i*i%23 },
	} {
		text := tableOf(name+",liver,brain,heart", 30, func(i int) string {
			return fmt.Sprint(field(i), ",", scrambled(i*i)/100, ",", scrambled(3*i+40)/100, ",", scrambled(5*i+99)/100)
		})
		wantWarning(t, must(t)(openText(t, text)), fmt.Sprintf("datasets.LabelColumns(%q)", name))
	}
}

func TestColumnsBesideAnAxis(t *testing.T) {
	values, header := measurements(), "octane"
	for j := range 12 {
		header += fmt.Sprint(",", 900+2*j)
	}
	d := must(t)(openText(t, tableOf(header, 8, func(i int) string { return fmt.Sprint(85.5+float64(i*i%5), ",", values(12)) })))
	wantOutline(t, d, "8×12 | rowLabels=octane | columnAxis=900..922")
}

func TestRepeatedAxes(t *testing.T) {
	pairs := func(header string, shift float64) string {
		values := measurements()
		return tableOf(header, 8, func(i int) string {
			return fmt.Sprint(500-i, ",", values(1), ",", float64(500-i)+shift, ",", values(1))
		})
	}
	wantOutline(t, must(t)(openText(t, pairs("", 0))), "8×2 | rowAxis=500..493 | rowLabels=")
	wantOutline(t, must(t)(openText(t, pairs("a,,b,\nnm,Abs,nm,Abs", 0.01))), "8×2 | columns=a,b | rowLabels=nm")
	remarked := strings.ReplaceAll(pairs("a,,b,\nWavelength,Abs,Wavelength,Abs", 0), "\n", ",ok\n")
	wantOutline(t, must(t)(openText(t, remarked)), "8×2 | columns=a,b")
	d := must(t)(openText(t, pairs("Wavelength,a,Wavelength,b", 3)))
	wantShape(t, d, 8, 2)
	wantWarning(t, d, "column 3", "do not line up")
}

func TestSummaryRowsAndColumns(t *testing.T) {
	const header, body = "site,a,b,Total\n", "p,1,5,6\nq,2,9,11\nr,6,1,7\n"
	for text, want := range map[string]string{
		header + body: "3×2 sum=24 | rowLabels=Total",
		header + body + "Sum,9,15,24\nMean,3,5,8\n":                  "3×2 sum=24 | columnLabels=Sum,Mean",
		header + "Total,9,15,24\n" + body:                            "3×2 sum=24 | columnLabels=Total",
		"site,a,b,Total\np,1,5,3\nq,2,9,4\n":                         "2×3 sum=24",
		"year,a\n2001,1\n2002,2\nTotal,3\n":                          "2×1 | rowAxis=2001..2002",
		"g,a\nA,1\nB,2\nC,5\n__none,900\n__two,0\n":                  "3×1 sum=8 | columnLabels=__none,__two",
		"gene,a\n1,1\n2,2\n7,5\n__a,90\n__b,0\nTotal,98\n":           "3×1 sum=8 | rows=1,2,7 | columnLabels=Total,__a,__b",
		"g,a\ng1,1\ng2,2\ng3,5\nunassigned,900\n":                    "4×1 | warnings=1",
		"g,a\nc_1,900\nc_2,800\ng1,1\ng2,2\ng3,5\n":                  "5×1",
		"g,a,b\np,1,2\nq,3,4\nMean,7,7\n":                            "3×2 | warnings=1",
		"g,a,b,All\np,1,5,6\nq,2,9,11\nAll,3,14,17\n":                "2×2 sum=17 | rowLabels=All | columnLabels=All",
		"g,a\np,1\nq,2\nr,6\ncount,3\nmean,3\nmin,1\n50%,2\nmax,6\n": "3×1 sum=9 | columnLabels=count,mean,min,50%,max",
		"g,a\np,1\nq,0\nr,0\nSE,2\nn,6\nTotal,9\n":                   "5×1 sum=9 | columnLabels=Total",
		"g,a,b\nClass,0,1\np,1,2\nq,3,4\nr,9,1\ns,2,2\nu,4,7\n":      "6×2 | warnings=1",
		"REF,a,b\ngene_id,reads,reads\np,1,2\nq,3,4\n":               "2×2 sum=10 | columns=a,b",
		"g,a,b\nLOD,0.1,0.2\np,1,2\nq,3,4\n":                         "3×2 | warnings=1",
		"g,a,b\np,1,2\nq,3,4\nr,,\nOperator: AB,,\n":                 "3×2 | missing=2 | columnLabels=",
		"group,u,u,v\nrep,a,b,c\ngene,,,\np,1,2,7\nq,3,4,1\n":        "2×3 | missing=0 | rows=p,q",
		"g,a,b,c\np,1,2,3\nq,3,4,1\nr,1,1,1\ns,0,2,1\n,5,9,6":        "4×3 sum=20",
	} {
		t.Run(text, func(t *testing.T) { wantOutline(t, must(t)(openText(t, text)), want) })
	}
	d := must(t)(openText(t, header+body+"Sum,9,15,24\n", datasets.LabelRows("q", "4"), datasets.DataColumns("Total")))
	wantOutline(t, d, "2×3 | rows=p,r | columnLabels=q,Sum")
	if got := d.Info().Columns.Labels[0].Numbers; !slices.Equal(got, []float64{2, 9, 11}) {
		t.Errorf("the row that is set aside is %v", got)
	}
}

func TestCodesOfMissingCells(t *testing.T) {
	for _, code := range []string{"-999", "-99.99", "-9999", "99999", "-32768", "-200", "-3.4e+38"} {
		text := "x,y\n1.5,CODE\nCODE,2\n3,-0.01\n2,4\n"
		if code == "-200" {
			text = strings.Replace(text, "-0.01", "0", 1)
		}
		text = strings.ReplaceAll(text, "CODE", code)
		wantWarning(t, must(t)(openText(t, text)), "2 cells", fmt.Sprintf("datasets.Missing(%q)", code))
		wantOutline(t, must(t)(openText(t, text, datasets.Missing(code))), "missing=2")
	}
	wantOutline(t, must(t)(openText(t, "x,y\n-99,9999\n-70,8000\n12,3\n")), "3×2")
}

func TestOptionsThatCannotBeHonoured(t *testing.T) {
	for want, opts := range map[string]options{
		"both data and a label":  {datasets.LabelColumns("x"), datasets.DataColumns("x")},
		`"a" is not a number`:    {datasets.DataColumns("n")},
		"datasets.DataColumns":   {datasets.DataColumns("z")},
		"there is no row":        {datasets.LabelRows("z")},
		"every row":              {datasets.LabelRows("a", "b")},
		"at least one column":    {datasets.RowNamesFrom()},
		"takes the place":        {datasets.RowNamesFrom("n"), datasets.RowNames("n")},
		"cannot end at line 0":   {datasets.LastLine(0)},
		"what an absent cell is": {datasets.Long("n", "x", "y", datasets.AsHalfLimit)},
		"three different":        {datasets.Long("n", "n", "y", datasets.AsZero)},
		"beside datasets.Long":   {datasets.Long("n", "x", "y", datasets.AsZero), datasets.RowNames("n")},
		"what such a cell is":    {datasets.BelowLimit(0)},
	} {
		_, err := openText(t, "n,x,y\na,1,2\nb,3,4\n", opts...)
		wantError(t, err, want)
	}
	_, err := datasets.Open("testdata/matrix.rds", datasets.RowNames("x"))
	wantError(t, err, "not a data frame", "datasets.RowNames")
}
