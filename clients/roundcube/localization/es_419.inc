<?php

// Roundcube gives es_AR the texts of es_ES by itself, but not Latin American Spanish.

require __DIR__ . '/es_ES.inc';
