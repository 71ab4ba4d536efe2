// Draws the page.

showLive();
showFindings();
showSelection();
showMap();
showCharts();
showFilters();
showChains();
showAlerts();
showDiagnoses();
showOperations();
showHosts();
showTops();
showLeftOut();
refreshViews();
