import Handlebars from 'handlebars/runtime';
import cards from './templates/partials/cards.hbs';
import chart from './templates/partials/chart.hbs';
import charts from './templates/partials/charts.hbs';
import commit from './templates/partials/commit.hbs';
import details from './templates/partials/details.hbs';
import filter from './templates/partials/filter.hbs';
import heatMap from './templates/partials/heat-map.hbs';
import layouts from './templates/partials/layouts.hbs';
import marks from './templates/partials/marks.hbs';
import panelHead from './templates/partials/panel-head.hbs';
import pickers from './templates/partials/pickers.hbs';
import plotFrame from './templates/partials/plot-frame.hbs';
import scatter from './templates/partials/scatter.hbs';
import table from './templates/partials/table.hbs';
import tabs from './templates/partials/tabs.hbs';
import verdict from './templates/partials/verdict.hbs';

export function registerPartials(): void {
  Handlebars.registerPartial({
    cards,
    chart,
    charts,
    commit,
    details,
    filter,
    heatMap,
    layouts,
    marks,
    panelHead,
    pickers,
    plotFrame,
    scatter,
    table,
    tabs,
    verdict,
  });
}
