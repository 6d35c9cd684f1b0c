package testkit

import (
	"encoding/csv"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Row is one line of a CSV table, by column name.
type Row map[string]string

// Float returns a column as a number.
func (r Row) Float(column string) float64 { return Must(strconv.ParseFloat(r[column], 64)) }

// Int returns a column as an integer.
func (r Row) Int(column string) int { return Must(strconv.Atoi(r[column])) }

// ReadTable reads a CSV file with a header; # opens a comment line.
func ReadTable(t testing.TB, path string) []Row {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return ParseTable(t, string(text))
}

// ParseTable is ReadTable for text.
func ParseTable(t testing.TB, text string) []Row {
	t.Helper()
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comment = '#'
	lines, err := reader.ReadAll()
	require.NoError(t, err)
	require.Greater(t, len(lines), 1, "a header and at least one row")
	rows := make([]Row, len(lines)-1)
	for i, line := range lines[1:] {
		rows[i] = Row{}
		for j, column := range lines[0] {
			rows[i][column] = line[j]
		}
	}
	return rows
}
