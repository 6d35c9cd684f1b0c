package modem

import "slices"

// A steinerFamily is a difference family: base blocks whose shifts by every
// element of a group make up a Steiner system.
type steinerFamily struct {
	tones int
	group steinerGroup
	bases [][]int
}

type steinerGroup int

const (
	steinerCyclic    steinerGroup = iota // the integers modulo tones
	steinerFixedTone                     // those modulo tones-1; the last tone stays put
	steinerSquare                        // pairs of integers modulo 5
)

// steinerFamilies are ordered by weight, then by size.
var steinerFamilies = []steinerFamily{
	{7, steinerCyclic, [][]int{{0, 1, 3}}},
	{9, steinerFixedTone, [][]int{{0, 1, 3}}},
	{13, steinerCyclic, [][]int{{0, 2, 8}, {1, 5, 4}}}, // the paper's Table II
	{15, steinerCyclic, [][]int{{0, 1, 4}, {0, 2, 8}}},
	{21, steinerCyclic, [][]int{{0, 1, 3}, {0, 4, 12}, {0, 5, 11}}},
	{31, steinerCyclic, [][]int{{0, 1, 3}, {0, 4, 11}, {0, 6, 18}, {0, 8, 17}, {0, 5, 15}}},
	{43, steinerCyclic, [][]int{
		{0, 1, 3}, {0, 4, 11}, {0, 8, 17}, {0, 12, 25},
		{0, 10, 24}, {0, 5, 20}, {0, 6, 22},
	}},
	{57, steinerCyclic, [][]int{
		{0, 1, 3}, {0, 4, 11}, {0, 10, 24}, {0, 5, 21}, {0, 13, 28},
		{0, 6, 26}, {0, 12, 34}, {0, 9, 27}, {0, 8, 25},
	}},
	{79, steinerCyclic, [][]int{
		{0, 1, 3}, {0, 4, 11}, {0, 6, 16}, {0, 9, 24}, {0, 12, 29}, {0, 18, 37}, {0, 22, 47},
		{0, 8, 35}, {0, 14, 45}, {0, 13, 39}, {0, 21, 49}, {0, 20, 43}, {0, 5, 38},
	}},
	{13, steinerCyclic, [][]int{{0, 1, 3, 9}}},
	{16, steinerFixedTone, [][]int{{0, 1, 3, 7}}},
	{25, steinerSquare, [][]int{{0, 1, 7, 22}, {0, 2, 13, 18}}},
	{37, steinerCyclic, [][]int{{0, 1, 3, 24}, {0, 4, 9, 15}, {0, 7, 17, 25}}},
	{40, steinerCyclic, [][]int{{0, 1, 7, 9}, {0, 4, 15, 28}, {0, 3, 17, 22}}},
	{61, steinerCyclic, [][]int{{0, 1, 4, 6}, {0, 10, 24, 46}, {0, 7, 16, 33}, {0, 8, 27, 40}, {0, 11, 23, 41}}},
	{85, steinerCyclic, [][]int{
		{0, 1, 8, 76}, {0, 4, 19, 69}, {0, 3, 14, 62}, {0, 2, 40, 46},
		{0, 5, 32, 57}, {0, 13, 34, 56}, {0, 12, 30, 61},
	}},
	{112, steinerCyclic, [][]int{
		{0, 1, 4, 6}, {0, 7, 15, 103}, {0, 10, 41, 79}, {0, 20, 42, 86}, {0, 12, 30, 57},
		{0, 19, 51, 72}, {0, 17, 52, 75}, {0, 13, 47, 76}, {0, 11, 25, 73},
	}},
	{21, steinerCyclic, [][]int{{0, 1, 4, 14, 16}}},
	{41, steinerCyclic, [][]int{{0, 1, 4, 11, 29}, {0, 2, 8, 17, 22}}},
	{61, steinerCyclic, [][]int{{0, 1, 12, 17, 19}, {0, 6, 15, 39, 47}, {0, 3, 13, 34, 38}}},
	{81, steinerCyclic, [][]int{{0, 1, 7, 15, 17}, {0, 5, 23, 42, 53}, {0, 3, 24, 46, 50}, {0, 9, 29, 41, 54}}},
	{105, steinerCyclic, [][]int{
		{0, 1, 4, 98, 100}, {0, 10, 33, 59, 81}, {0, 16, 35, 67, 85},
		{0, 14, 31, 61, 76}, {0, 12, 37, 65, 78},
	}},
	{145, steinerCyclic, [][]int{
		{0, 1, 3, 26, 85}, {0, 16, 48, 55, 126}, {0, 10, 43, 111, 131}, {0, 15, 36, 66, 108},
		{0, 41, 95, 133, 141}, {0, 70, 76, 81, 98}, {0, 56, 105, 118, 136},
	}},
}

// blocks returns the shifts of each base block in turn, and then, if pairs are
// left over, the cosets of the subgroup that covers them.
func (f steinerFamily) blocks() [][]int {
	order, subgroup := f.tones, len(f.bases[0])
	var fixed []int
	if f.group == steinerFixedTone {
		order, subgroup, fixed = order-1, subgroup-1, []int{order - 1}
	}
	var blocks [][]int
	for _, base := range f.bases {
		for shift := range order {
			block := slices.Clone(base)
			for i, tone := range base {
				if block[i] = (tone + shift) % order; f.group == steinerSquare {
					block[i] = (tone/5+shift/5)%5*5 + (tone+shift)%5
				}
			}
			blocks = append(blocks, block)
		}
	}
	for shift := 0; order%subgroup == 0 && shift < order/subgroup; shift++ {
		var block []int
		for tone := shift; tone < order; tone += order / subgroup {
			block = append(block, tone)
		}
		blocks = append(blocks, append(block, fixed...))
	}
	return blocks
}
