<?php
// For config/config.inc.php. The plugin comes with Roundcube.
$config['plugins'][] = 'show_additional_headers';
$config['show_additional_headers'] = ['Solicitation-Results', 'Solicitation-Contact'];
