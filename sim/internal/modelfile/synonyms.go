package modelfile

import (
	"strings"
	"sync"

	"github.com/nines/nines/sim/internal/field"
)

// synonym is one heading of a field's column.
type synonym struct {
	key   string // the best heading, which names the column
	rank  int    // lower is better
	table *field.Table
	field string
	kind  field.Kind
}

// synonyms holds every heading, without its underscores.
var synonyms = sync.OnceValue(func() map[string]synonym {
	all := map[string]synonym{}
	for _, table := range field.Tables {
		for _, f := range table.Fields {
			names := strings.Fields(f.Headings)
			for rank, name := range names {
				all[strings.ReplaceAll(name, "_", "")] = synonym{names[0], rank, table, f.Key, f.Kind}
			}
		}
	}
	return all
})

// Synonym returns the key that a word in standard spelling stands for, or "".
func Synonym(word string) string { return findSynonym(word).key }

func findSynonym(word string) synonym { return synonyms()[strings.ReplaceAll(word, "_", "")] }
