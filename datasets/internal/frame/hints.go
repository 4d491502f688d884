package frame

import (
	"regexp"
	"slices"
	"strings"
)

// hint is what a column's name suggests. It never settles anything alone: each of these
// words also names a gene, an element or a term in someone's table of counts.
type hint int

const (
	noHint hint = iota
	// maybeAxis is a name that measurements often have too, such as "t" or "reaction time".
	maybeAxis
	// planar is x or y, and geographic a latitude or a longitude. Both come in pairs.
	planar
	geographic
	// spanStart, spanEnd and spanLength place an interval, such as a gene on its chromosome.
	spanStart
	spanEnd
	spanLength
	identifier
	axis
	date
	year
	month
	day
	clock
)

// isStrong reports whether the name is seldom that of a measurement.
func (h hint) isStrong() bool { return h >= identifier }

// String completes the phrase "the name is that of …".
func (h hint) String() string {
	switch h {
	case identifier:
		return "an id"
	case planar, geographic, spanStart, spanEnd, spanLength:
		return "a coordinate"
	case date, year, month, day, clock:
		return "a date or time"
	default:
		return "a position or a count of the rows"
	}
}

// hintWords gives the hint of a whole name, written in lower case with nothing between its words.
var hintWords = byWord(map[hint]string{
	identifier: "id name label sample spectrum gene feature site station subject patient participant trial replicate rep batch run " +
		"plot group class cluster plate well chr chrom chromosome zip zipcode postcode barcode code key entrez entrezgene",
	axis: "wavelength wavenumber ramanshift shift frequency mz ppm time timepoint seconds elapsed elapsedtime retentiontime " +
		"twotheta frame subframe scan cycle position pos index row col unnamed",
	maybeAxis:  "t z no nr number num rt depth elev elevation altitude energy lambda wave wl wn nm channel pixel step point angle theta mass epoch",
	planar:     "x y xcoo ycoo xcoord ycoord xpos ypos posx posy utmx utmy utme utmn imagerow imagecol",
	geographic: "lat latitude lon long lng longitude easting northing",
	spanStart:  "start begin",
	spanEnd:    "end stop",
	spanLength: "length len width",
	date:       "date datum datetime timestamp",
	year:       "year yr",
	month:      "month",
	day:        "day doy dayofyear julianday week",
	clock:      "hour minute second",
})

func byWord(lists map[hint]string) map[string]hint {
	hints := map[string]hint{}
	for h, list := range lists {
		for word := range strings.FieldsSeq(list) {
			hints[word] = h
		}
	}
	return hints
}

var (
	// bracketedUnit matches a name, and the unit that follows it in brackets.
	bracketedUnit = regexp.MustCompile(`^(.*?)[\s_]*[(\[]\s*([^()\[\]]*?)\s*[)\]]$`)
	// nameWord matches one word of a name such as "GeneID", "userId" or "t_series".
	nameWord = regexp.MustCompile(`\p{Lu}+\p{Ll}*|\p{Ll}+`)
	// suffixUnits may follow the name of an axis with no brackets, as in "time_s".
	suffixUnits = []string{"nm", "um", "cm", "mm", "m", "s", "ms", "sec", "min", "h", "hz", "ev", "kev", "deg", "utc"}
	// idStems are ids only when "id" follows them, as in "taxid".
	idStems = []string{"tax", "taxon", "otu", "probe", "protein", "cell", "user", "item", "doc", "object"}
)

// nitricOxide is not "No.", the number of a row.
const nitricOxide = "NO"

func hintOf(name string) hint {
	if name == nitricOxide {
		return noHint
	}
	if parts := bracketedUnit.FindStringSubmatch(name); parts != nil {
		name = parts[1]
	}
	name = strings.TrimSuffix(strings.Replace(name, "2θ", "twotheta", 1), "-1")
	if strings.HasPrefix(strings.ToLower(name), "2theta") {
		return axis
	}
	if strings.ContainsAny(name, "0123456789") { // "Day 1" and "sample2" are each one of a series.
		return noHint
	}
	words := nameWord.FindAllString(name, -1)
	for n, word := range words {
		words[n] = strings.ToLower(word)
	}
	if len(words) > 1 && slices.Contains(suffixUnits, words[len(words)-1]) {
		words = words[:len(words)-1]
	}
	return hintOfWords(words)
}

func hintOfWords(words []string) hint {
	whole := strings.Join(words, "")
	if h := hintWords[whole]; h != noHint || len(words) == 0 {
		return h
	}
	first, last := hintWords[words[0]], words[len(words)-1]
	stem, endsInID := strings.CutSuffix(whole, "id")
	lastTwo := strings.Join(words[max(0, len(words)-2):], "")
	switch h := hintWords[last]; {
	case last == "id" || last == "code" || endsInID && (hintWords[stem] == identifier || slices.Contains(idStems, stem)): // "Geneid", but not "lipid".
		return identifier
	case hintWords[lastTwo] == axis: // As in "row m/z" and "mean retention time".
		return axis
	case len(words) == 2 && first.isStrong() && slices.Contains([]string{"no", "nr", "num", "number", "index"}, last):
		return first
	case h == date || h == year || h == planar || h == geographic || h == spanStart || h == spanEnd || h == spanLength:
		return h
	case first == planar || slices.ContainsFunc(words, isGridWord): // As in "array_row".
		return planar
	case h != noHint || first != noHint:
		return maybeAxis
	}
	return noHint
}

func isGridWord(word string) bool { return word == "row" || word == "col" }

// firstYear and lastYear bound a year that is written with its century.
const firstYear, lastYear = 1000, 2200

// agreesWithHint reports whether the values could be what the column's name suggests.
func (c *column) agreesWithHint() bool {
	within := func(low, high float64) bool { return low <= c.low && c.high <= high && c.values.isWhole() }
	switch c.hint {
	case noHint:
		return false
	case identifier, spanLength:
		return c.values.isWhole()
	case year:
		return firstYear <= c.low && c.high <= lastYear || within(0, 99)
	case month:
		return within(1, 12)
	case day:
		return within(0, 366)
	case clock:
		return within(0, 60)
	default:
		return c.size > 0
	}
}
