<?php

// The plugin's texts. To translate them, copy this file under your language's name.

$labels = [];
$labels['region'] = 'What kind of mail this is';
$labels['ownserver'] = 'Your mail server';
$labels['namedserver'] = 'The server $host';
$labels['newslettertitle'] = 'Newsletter';
$labels['listtitle'] = 'Mailing list';
$labels['automatedtitle'] = 'Automated';
$labels['autoreplytitle'] = 'Automatic reply';
$labels['bouncetitle'] = 'Delivery report';
$labels['advertisingtitle'] = 'Advertising';
$labels['adulttitle'] = 'Adult mail';
$labels['othertitle'] = 'Labelled';
$labels['newslettersentence'] = '$server recognised this as a mailing.';
$labels['listsentence'] = '$server recognised this as a post to a discussion list.';
$labels['automatedsentence'] = '$server recognised this as mail from a machine.';
$labels['autoreplysentence'] = '$server recognised this as an automatic answer.';
$labels['bouncesentence'] = '$server recognised this as a report on a delivery.';
$labels['headersource'] = 'The sender labelled this message $class.';
$labels['receivedsource'] = 'A relay on the way labelled this message $class.';
$labels['labelsource'] = '$server labelled this message $class.';
$labels['unknownsource'] = 'This message is labelled $class.';
$labels['receivedtoo'] = 'A relay on the way did too.';
$labels['labeltoo'] = '$server did too.';
$labels['meaning'] = 'What this means ($host)';
$labels['why'] = 'Why?';
$labels['details'] = 'Details';
$labels['morelabels'] = 'More labels ($count)';
$labels['unlisted'] = '$server left further labels unlisted ($count).';
$labels['signs'] = 'This is a guess from these signs in the message’s header: $signs.';
$labels['siterule'] = 'A rule written by the server’s administrator matched this message.';
$labels['onlyaclaim'] = 'Anyone can put any label on a message, so it proves nothing about the sender.';
$labels['validated'] = 'DNSSEC validated who published this link, but not the page or the message.';
$labels['notvalidated'] = 'DNSSEC did not validate this link.';
$labels['noneresult'] = 'No explanation is published for this label.';
$labels['permerrorresult'] = 'This label, or the record that should explain it, is faulty.';
$labels['temperrorresult'] = 'The explanation could not be looked up when the message arrived.';
$labels['nolink'] = 'There is no link to an explanation that can be shown.';
$labels['reach'] = 'Reach the owner of this address:';
$labels['unused'] = '(not in use)';
$labels['morecontacts'] = 'More contacts ($count)';
$labels['contactowner'] = 'These contacts are published for $address. Anyone can forge a From address, '
    . 'so they do not show who sent this message.';
$labels['contactvalidated'] = 'DNSSEC validated who published these contacts, but not that they are true.';
$labels['contactnotvalidated'] = 'DNSSEC did not validate these contacts.';
