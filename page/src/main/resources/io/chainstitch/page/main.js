// Draws the page.

showHeader();
if (hosts.size || chainCount || alerts.length || data.top_table_count) {
  document.querySelector('main').hidden = false;
  showFindings();
  showSelection();
  showMap();
  showCharts();
  showChains();
  showAlerts();
  showDiagnoses();
  showOperations();
  showHosts();
  showTops();
  showLeftOut();
} else {
  byId('nothing').hidden = false;
}
