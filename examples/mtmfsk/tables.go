package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/modem"
)

// printedTable1 holds v, b, l_N and l_I for 1 to 10 bits and w = 3, 4 and 5.
var printedTable1 = [10][3][4]int{
	{{7, 7, 0, 6}, {13, 13, 0, 12}, {21, 21, 0, 20}},
	{{7, 7, 0, 6}, {13, 13, 0, 12}, {21, 21, 0, 20}},
	{{9, 12, 2, 9}, {13, 13, 0, 12}, {21, 21, 0, 20}},
	{{13, 26, 10, 15}, {16, 20, 3, 16}, {21, 21, 0, 20}},
	{{15, 35, 16, 18}, {25, 50, 21, 28}, {41, 82, 36, 45}},
	{{21, 70, 42, 27}, {37, 111, 66, 44}, {41, 82, 36, 45}},
	{{31, 155, 112, 42}, {40, 130, 81, 48}, {61, 183, 112, 70}},
	{{43, 301, 240, 60}, {61, 305, 228, 76}, {81, 324, 228, 95}},
	{{57, 532, 450, 81}, {85, 595, 486, 108}, {105, 546, 420, 125}},
	{{79, 1027, 912, 114}, {112, 1036, 891, 144}, {145, 1044, 868, 175}},
}

func table1(r *cli.Run) error {
	rows := [][]string{{"ks"}}
	for weight := 3; weight <= 5; weight++ {
		for _, name := range []string{"v", "b", "lN", "lI"} {
			rows[0] = append(rows[0], fmt.Sprintf("%s (w=%d)", name, weight))
		}
	}
	rows[0] = append(rows[0], "MFSK")
	var same int
	var wider []string
	for i, printed := range printedTable1 {
		bits := i + 1
		row := []string{strconv.Itoa(bits)}
		for j := range printed {
			design, err := modem.NewSteiner(j+3, bits)
			if err != nil {
				return err
			}
			disjoint, intersecting := design.Rivals()
			counts := [4]int{design.Tones(), design.Size(), disjoint, intersecting}
			for _, n := range counts {
				row = append(row, strconv.Itoa(n))
			}
			if counts == printed[j] {
				same++
			}
			if bits > 3 && design.Tones() >= 1<<bits {
				wider = append(wider, fmt.Sprintf("(%d, %d)", j+3, bits))
			}
		}
		rows = append(rows, append(row, strconv.Itoa(1<<bits)))
	}
	r.Claim("Table I: the designs' sizes", fmt.Sprintf("%d of 30 verified designs agree", same), cli.If(same == 30))
	r.Claim("Above 3 bits, less bandwidth than MFSK", fmt.Sprintf("%d exceptions (w, ks): %s", len(wider), strings.Join(wider, ", ")), cli.If(len(wider) == 0))
	return r.Table("table1", "Table I: tones v, blocks b, and disjoint and intersecting rivals", rows)
}

// printedTable2 counts tones from 1.
var printedTable2 = [][]int{
	{1, 3, 9}, {2, 4, 10}, {3, 5, 11}, {4, 6, 12}, {5, 7, 13}, {6, 8, 1}, {7, 9, 2}, {8, 10, 3}, {9, 11, 4},
	{10, 12, 5}, {11, 13, 6}, {12, 1, 7}, {13, 2, 8}, {2, 6, 5}, {3, 7, 6}, {4, 8, 7}, {5, 9, 8}, {6, 10, 9},
	{7, 11, 10}, {8, 12, 11}, {9, 13, 12}, {10, 1, 13}, {11, 2, 1}, {12, 3, 2}, {13, 4, 3}, {1, 5, 4},
}

func table2(r *cli.Run) error {
	design, err := modem.NewSteiner(3, 4)
	if err != nil {
		return err
	}
	rows, same := [][]string{{"message", "block", "tones"}}, 0
	for i, b := range design.Blocks() {
		message, tones := "unused", []int{b[0] + 1, b[1] + 1, b[2] + 1}
		if i < 16 {
			message = fmt.Sprintf("%04b", i)
		}
		if slices.Equal(tones, printedTable2[i]) {
			same++
		}
		rows = append(rows, []string{message, fmt.Sprint("B", i+1), strings.Trim(fmt.Sprint(tones), "[]")})
	}
	r.Claim("Table II is a Steiner system", fmt.Sprintf("%d of 26 blocks equal a verified design's", same), cli.If(same == len(printedTable2)))
	return r.Table("table2", "Table II: 16 symbols on 13 tones", rows)
}

// printedTable3 holds the Eb/N0 in dB for 4, 6, 8 and 10 bits.
var printedTable3 = []struct {
	weight int
	find   method
	needs  [4]float64
}{
	{3, paperBound, [4]float64{21.8, 20.7, 20.3, 20.0}},
	{5, paperBound, [4]float64{16.4, 15.2, 14.5, 13.9}},
	{1, system.exact, [4]float64{32.5, 32.0, 31.5, 31.2}},
}

func table3(r *cli.Run) error {
	rows := [][]string{{"system", "ks", "Rb/W", "printed dB", "computed dB", "difference"}}
	atSixBits := map[int]float64{}
	for _, column := range printedTable3 {
		var differences []float64
		for i, printed := range column.needs {
			bits := 4 + 2*i
			c, err := newCurve(balanced(column.weight, bits, 2, 1), column.find)
			if err != nil {
				return err
			}
			if differences = append(differences, c.needs-printed); bits == 6 {
				atSixBits[column.weight] = c.needs
			}
			rows = append(rows, []string{
				scheme(column.weight), strconv.Itoa(bits), fmt.Sprintf("%.4f", float64(bits)/float64(c.design.Tones())),
				fmt.Sprintf("%.1f", printed), fmt.Sprintf("%.2f", c.needs), fmt.Sprintf("%+.2f", c.needs-printed),
			})
		}
		least, most := slices.Min(differences), slices.Max(differences)
		r.Claim("Table III, "+scheme(column.weight)+": Eb/N0 as printed, to 0.1 dB",
			fmt.Sprintf("%+.2f to %+.2f dB from it", least, most), cli.If(math.Max(most, -least) <= 0.1))
	}
	for _, claim := range []struct {
		weight int
		gain   float64
	}{{3, 11}, {5, 16}} {
		gain := atSixBits[1] - atSixBits[claim.weight]
		r.Claim(fmt.Sprintf("w = %d gains over %g dB on MFSK at 6 bits", claim.weight, claim.gain),
			fmt.Sprintf("%.2f dB, bound against exact", gain), cli.If(gain > claim.gain))
	}
	return r.Table("table3", "Table III: Eb/N0 of both branches for a symbol error rate of 1e-6, m = 1", rows)
}
