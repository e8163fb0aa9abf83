package modelfile

import (
	"maps"
	"slices"
)

// joinCrew adds what a row says of its crew to the list of crews.
func (t *table) joinCrew(r row, name, said, crews *Node) {
	if name == nil {
		if said.Items != nil {
			t.fault(r, "the row gives a crew's %s but names no crew", said.Items[0].Key)
		}
		return
	}
	// Two spellings of one crew would silently double its size.
	spelt := folded(name.Text)
	crew := t.crews[spelt]
	if crew == nil {
		t.noteSimilarCrew(spelt)
		crew = t.node(r, "", Map)
		crew.Items = []*Node{{Position: name.Position, Key: "name", Kind: Scalar, Text: name.Text}}
		t.crews[spelt], crews.Items = crew, append(crews.Items, crew)
	}
	name.Text = crew.Items[0].Text
	for _, item := range said.Items {
		crew.add(item)
	}
}

func (t *table) noteSimilarCrew(name string) {
	if len(t.crews) > mostNamesCompared {
		return
	}
	if other, ok := similarName(name, slices.Sorted(maps.Keys(t.crews))); ok {
		t.note("%q and %q count as two crews; if they are one, spell them alike", other, name)
	}
}
