<?php

// Prints, as JSON, what the plugin's parser makes of each example in the file that is named.

declare(strict_types=1);

require __DIR__ . '/../../../clients/roundcube/lib/Fields.php';

$reports = [];
foreach (json_decode(file_get_contents($argv[1]), true) as $example) {
    $example += ['contacts' => [], 'believe' => []];
    $reports[] = Nosolicit\Fields::readReport($example['results'], $example['contacts'], $example['believe']);
}
echo json_encode($reports, JSON_THROW_ON_ERROR);
