package datasets

import (
	"errors"
	"regexp"

	"github.com/nmfkit/nmfkit/datasets/internal/envi"
	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/hdf5data"
	"github.com/nmfkit/nmfkit/datasets/internal/market"
	"github.com/nmfkit/nmfkit/datasets/internal/matfile"
	"github.com/nmfkit/nmfkit/datasets/internal/numpy"
	"github.com/nmfkit/nmfkit/datasets/internal/pictures"
	"github.com/nmfkit/nmfkit/datasets/internal/rdata"
	"github.com/nmfkit/nmfkit/datasets/internal/sound"
	"github.com/nmfkit/nmfkit/datasets/internal/spectra"
	"github.com/nmfkit/nmfkit/datasets/internal/table"
	"github.com/nmfkit/nmfkit/datasets/internal/tenx"
	"github.com/nmfkit/nmfkit/datasets/internal/tiff"
	"github.com/nmfkit/nmfkit/datasets/internal/xlsx"
)

// formats are those that have a signature, and are tried in order. To add one, write
// its format.Format and list it here.
var formats = []format.Format{
	tenx.Format,
	spectra.Folder,
	pictures.Format,
	numpy.Array,
	numpy.Archive,
	xlsx.Format,
	rdata.Format,
	sound.Format,
	market.Format,
	spectra.JCAMP,
	hdf5data.Format,
	tiff.Format,
	envi.Format,
	matfile.Format,
}

// refusals are the formats that are recognised by how they start, only to say what to do about them.
var refusals = []refusal{
	refused(`PK\x03\x04`, "it is a zip archive, an OpenDocument sheet, or an .xlsx or .npz file that is cut short: unpack it, save it as CSV, or copy it again"),
	refused(`.HDF\r?\n`, "the HDF5 file is cut short, or was copied as text: copy it again"),
	refused(`\x0e\x03\x13\x01|CDF[\x01\x02\x05]`, "it is an HDF4 or classic netCDF file, which is not read: convert it to HDF5 or netCDF-4"),
	refused(`MATLAB (5\.0|7\.3) M`, "the MAT file is cut short: copy it again"),
	refused(`..\x11.{1,3}\x1a`, "it is an .xls workbook, or one with a password: save it as .xlsx or CSV"),
	refused(`PAR1\x15|ARROW1\x00`, "it is a Parquet or Arrow file, which is not read: export it as CSV, as pandas.read_parquet(path).to_csv(name) does"),
	refused(`RD[AB]\d\r?\n|A\r?\n\d\r?\n\d{6}\r?\n(131840|197888)|B\n[\x02\x03]\x00`, "it is an R file in ASCII or native form: save it with R's defaults"),
	refused(`.PNG\r\n|GIF8[79]a|...[^\n]\x00.(JFIF|Exif)|RIFF.{1,4}WEBP`, "it is a single image: pass the folder that holds the images"),
	refused(`ID3[\x02-\x04]|fLaC|OggS\x00|RF64`, "it is sound in a form that is not read: export it as PCM WAV, under 4 GiB"),
	refused(`\x{feff}?ENVI[ \t]*[\r\n]`, "it is an ENVI header, whose cube is in another file: pass its path to datasets.Open"),
	refused(`version https://git-lfs`, "it is only a Git LFS pointer to the data: run git lfs pull"),
	refused(`\x{feff}?\s*(?i:<!doctype|<html|<\?xml)|%PDF-`, "it is a web page, XML or PDF, not a table: save or download the data as CSV"),
	refused(`\x{feff}?\s*(\{\s*"|\[\s*[\[{])`, "it is JSON, which is not read: export it as CSV"),
}

type refusal struct {
	start  *regexp.Regexp
	advice string
}

func refused(start, advice string) refusal {
	return refusal{regexp.MustCompile(`(?s)^(?:` + start + `)`), advice}
}

// formatOf detects the format. Text of no other format is a table.
func formatOf(file *format.File) (format.Format, error) {
	if file.Entries == nil && len(file.Head) == 0 {
		return format.Format{}, errors.New("the file is empty: export it again")
	}
	for _, f := range formats {
		if f.Streams && f.Match(file) {
			return f, nil
		}
	}
	if err := file.Decompress(); err != nil {
		return format.Format{}, err
	}
	for _, f := range formats {
		if f.Match(file) {
			return f, nil
		}
	}
	for _, r := range refusals {
		if r.start.Match(file.Head) {
			return format.Format{}, errors.New(r.advice)
		}
	}
	if table.Format.Match(file) {
		return table.Format, nil
	}
	return format.Format{}, errors.New("its format is unknown, or it is cut short: save it as CSV or .npy; a raw cube needs its ENVI .hdr file beside it")
}
