// Package widgets shows the results of package sim in a notebook, as cards, tables and charts.
//
// [Show] displays anything, and picks a form for each kind of result. [Context] gives runs a stop
// button and live progress:
//
//	ctx := widgets.Context()
//	widgets.Show(sim.Estimate(ctx, fleet, sim.MTTF))
//
//	r, err := sim.Estimate(ctx, fleet, sim.MTTF, sim.BFB{Rho: 0.5})
//	widgets.Show(widgets.Convergence(r).Mark("exact", 49257.315), err)
//
// Functions such as [Convergence], [Sweep] and [NewTable] only build a [Chart] or a [Table]. Nothing appears until
// that is given to Show, which also reports any mistake in their arguments. [Report] puts the usual answers on
// one page, and [Slider], [Select] and [Button] rerun a cell with other values.
//
// The package works under the Nines kernel and under GoNB. Outside a notebook it prints text.
package widgets
