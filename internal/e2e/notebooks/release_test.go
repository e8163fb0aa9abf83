package notebooks

import "testing"

// These are as a release shipped them. They stand for users' notebooks, which every
// later release must open and run: never edit or regenerate them.
const (
	ofRelease1  = "testdata/release-1.0/start-here.ipynb"
	ofRelease11 = "testdata/release-1.1/proof-testing.ipynb"
)

func TestNotebookOfRelease1Runs(t *testing.T) {
	t.Parallel()
	const mttf = 3366896.144
	n := execute(t, ofRelease1)
	n.sheet("simulate", 0).where("steered").at("MTTF (hours)").estimates(mttf, 0.001)
	n.sheet("fix", 0).where("Web service").at("MTTF (hours)").is(mttf, 1e-8)
}

func TestNotebookOfRelease11Runs(t *testing.T) {
	t.Parallel()
	n := execute(t, ofRelease11)
	n.sheet("by-hand", 0).where("solved: the whole system").at("PFDavg").is(8.25e-4, 1e-3)
	n.sheet("margin", 0).where("18 months, staggered").at("PFDavg").is(8.68e-4, 1e-3)
}
