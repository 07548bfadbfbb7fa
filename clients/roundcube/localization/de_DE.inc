<?php

// The plugin's texts in German. The translation is model-made, and no native speaker has checked it.

$labels = [];
$labels['region'] = 'Art dieser Nachricht';
$labels['ownserver'] = 'Ihr Mailserver';
$labels['namedserver'] = 'Der Server $host';
$labels['newslettertitle'] = 'Newsletter';
$labels['listtitle'] = 'Mailingliste';
$labels['automatedtitle'] = 'Automatisch';
$labels['autoreplytitle'] = 'Automatische Antwort';
$labels['bouncetitle'] = 'Zustellbericht';
$labels['advertisingtitle'] = 'Werbung';
$labels['adulttitle'] = 'Nur für Erwachsene';
$labels['othertitle'] = 'Gekennzeichnet';
$labels['newslettersentence'] = '$server hat dies als Rundschreiben erkannt.';
$labels['listsentence'] = '$server hat dies als Beitrag in einer Diskussionsliste erkannt.';
$labels['automatedsentence'] = '$server hat dies als maschinell erzeugte Nachricht erkannt.';
$labels['autoreplysentence'] = '$server hat dies als automatische Antwort erkannt.';
$labels['bouncesentence'] = '$server hat dies als Bericht über eine Zustellung erkannt.';
$labels['headersource'] = 'Der Absender hat diese Nachricht als $class gekennzeichnet.';
$labels['receivedsource'] = 'Ein Server unterwegs hat diese Nachricht als $class gekennzeichnet.';
$labels['labelsource'] = '$server hat diese Nachricht als $class gekennzeichnet.';
$labels['unknownsource'] = 'Diese Nachricht ist als $class gekennzeichnet.';
$labels['receivedtoo'] = 'Ein Server unterwegs ebenfalls.';
$labels['labeltoo'] = '$server ebenfalls.';
$labels['meaning'] = 'Was das bedeutet ($host)';
$labels['why'] = 'Warum?';
$labels['details'] = 'Details';
$labels['morelabels'] = 'Weitere Kennzeichnungen ($count)';
$labels['unlisted'] = '$server hat weitere Kennzeichnungen nicht aufgeführt ($count).';
$labels['unsubscribereason'] = 'Es gibt einen Link zum Abbestellen.';
$labels['campaignreason'] = 'Die Nachricht wurde mit einem Programm für Kampagnen verschickt.';
$labels['servicereason'] = 'Die Nachricht kam über einen Versanddienst für Firmen.';
$labels['bulkreason'] = 'Die Nachricht ist als Massenpost oder als automatisch markiert.';
$labels['listreason'] = 'Die Nachricht kam über einen Verteiler.';
$labels['managerreason'] = 'Die Nachricht kommt von dem Programm, das einen Verteiler verwaltet.';
$labels['newsaddressreason'] = 'Die Absenderadresse ist typisch für Newsletter.';
$labels['machineaddressreason'] = 'Die Absenderadresse ist typisch für automatische Nachrichten.';
$labels['receiptreason'] = 'Der Betreff klingt nach einem Beleg oder einem Einmalcode.';
$labels['noticereason'] = 'Die Nachricht sieht aus wie eine Mitteilung oder ein Bericht.';
$labels['programreason'] = 'Die Nachricht gibt an, dass ein Programm sie verschickt hat.';
$labels['bouncereason'] = 'Die Nachricht ist als Zustellbericht markiert.';
$labels['bouncesubjectreason'] = 'Der Betreff klingt nach einem Zustellbericht.';
$labels['answerreason'] = 'Die Nachricht ist als automatische Antwort markiert.';
$labels['answersubjectreason'] = 'Der Betreff klingt nach einer automatischen Antwort.';
$labels['noanswerreason'] = 'Die Nachricht bittet darum, nicht automatisch zu antworten.';
$labels['htmlreason'] = 'Der Nachricht fehlt die reine Textfassung, die persönliche Post meist hat.';
$labels['personreason'] = 'Die Nachricht ähnelt auch ein wenig persönlicher Post.';
$labels['otherreason'] = 'Die Nachricht hat Merkmale, die für solche Post typisch sind.';
$labels['guess'] = 'Das ist eine Vermutung und kann falsch sein.';
$labels['signs'] = 'Die Merkmale in den Kopfzeilen: $signs.';
$labels['siterule'] = 'Eine Regel des Server-Administrators traf auf diese Nachricht zu.';
$labels['onlyaclaim'] = 'Jeder kann eine Nachricht beliebig kennzeichnen. Das beweist also nichts über den Absender.';
$labels['validated'] = 'DNSSEC hat bestätigt, wer diesen Link veröffentlicht hat, aber nicht die Seite oder die '
    . 'Nachricht.';
$labels['notvalidated'] = 'DNSSEC hat diesen Link nicht bestätigt.';
$labels['noneresult'] = 'Zu dieser Kennzeichnung ist keine Erklärung veröffentlicht.';
$labels['permerrorresult'] = 'Diese Kennzeichnung oder der Eintrag, der sie erklären soll, ist fehlerhaft.';
$labels['temperrorresult'] = 'Die Erklärung war beim Eintreffen der Nachricht nicht abrufbar.';
$labels['nolink'] = 'Es gibt keinen Link zu einer Erklärung, der angezeigt werden kann.';
$labels['reach'] = 'So erreichen Sie den Inhaber dieser Adresse:';
$labels['unused'] = '(nicht in Betrieb)';
$labels['morecontacts'] = 'Weitere Kontakte ($count)';
$labels['contactowner'] = 'Diese Kontakte sind für $address veröffentlicht. Jeder kann eine Absenderadresse '
    . 'fälschen. Sie zeigen also nicht, wer diese Nachricht geschickt hat.';
$labels['contactvalidated'] = 'DNSSEC hat bestätigt, wer diese Kontakte veröffentlicht hat, aber nicht, dass sie '
    . 'stimmen.';
$labels['contactnotvalidated'] = 'DNSSEC hat diese Kontakte nicht bestätigt.';
$labels['chosentitle'] = 'Ihre Wahl';
$labels['choseninbox'] = 'Die Nachricht blieb im Posteingang, wie Sie es für diesen Absender oder diese Liste '
    . 'gewählt haben.';
$labels['chosenfolder'] = 'Die Nachricht kam in den Ordner $folder, wie Sie es für diesen Absender oder diese Liste '
    . 'gewählt haben.';
$labels['aboutsender'] = 'Solche Nachrichten von diesem Absender:';
$labels['aboutlist'] = 'Beiträge in dieser Liste:';
$labels['toinbox'] = 'Im Posteingang behalten';
$labels['tofolder'] = 'In $folder ablegen';
$labels['writertofolder'] = 'Nur die dieser Person in $folder ablegen';
$labels['unsubscribe'] = 'Abbestellen';
$labels['choices'] = 'Ihre Entscheidungen';
$labels['choiceshelp'] = 'Entscheidungen zu Absendern ansehen oder zurücknehmen';
$labels['openfolder'] = 'Ordner $folder öffnen';
$labels['unwantedhelp'] = 'Diese und spätere solche Nachrichten des Absenders oder der Liste beiseitelegen';
$labels['senderinbox'] = 'Solche Nachrichten von $sender bleiben ab jetzt im Posteingang.';
$labels['senderfolder'] = 'Solche Nachrichten von $sender kommen ab jetzt in den Ordner $folder.';
$labels['listinbox'] = 'Beiträge in dieser Liste bleiben ab jetzt im Posteingang.';
$labels['listfolder'] = 'Beiträge in dieser Liste kommen ab jetzt in den Ordner $folder.';
$labels['writerfolder'] = 'Beiträge dieser Person in dieser Liste kommen ab jetzt in den Ordner $folder.';
$labels['mailingsfolder'] = 'Rundschreiben von $sender kommen ab jetzt in den Ordner $folder. Belege und Einmalcodes '
    . 'können weiter im Posteingang ankommen.';
$labels['severalfolder'] = '$count Nachrichten wurden verschoben. Solche Nachrichten ihrer Absender kommen ab jetzt '
    . 'in den Ordner $folder.';
$labels['personblocked'] = 'Ist der Absender ein Mensch, kann das alle seine Nachrichten betreffen.';
$labels['personspared'] = 'Für persönlich geschriebene Nachrichten gilt das nicht.';
$labels['unlessunwanted'] = 'Haben Sie dafür früher $unwanted gewählt, gilt das weiter.';
$labels['willask'] = 'Ihr Mailserver wird sie beim Absender abbestellen, wenn das möglich ist. Sie können das kurze '
    . 'Zeit rückgängig machen.';
$labels['onlymoved'] = 'In den Ordner $folder verschoben. Für spätere Nachrichten ändert sich nichts.';
$labels['gone'] = 'Die Nachricht ist nicht mehr in diesem Ordner. Es wurde nichts verschoben.';
$labels['undone'] = 'Zurückverschoben. Das Verschieben gilt nicht mehr.';
$labels['undo'] = 'Rückgängig';
$labels['banner'] = 'Hinweis zur Art der Nachricht anzeigen';
$labels['banneralways'] = 'immer';
$labels['bannerunlessautomated'] = 'außer bei automatischen Nachrichten';
$labels['bannernever'] = 'nie';
