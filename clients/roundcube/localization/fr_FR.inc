<?php

// The plugin's texts in French. The translation is model-made, and no native speaker has checked it.

$labels = [];
$labels['region'] = 'Type de ce message';
$labels['ownserver'] = 'Votre serveur de messagerie';
$labels['namedserver'] = 'Le serveur $host';
$labels['newslettertitle'] = 'Newsletter';
$labels['listtitle'] = 'Liste de discussion';
$labels['automatedtitle'] = 'Automatique';
$labels['autoreplytitle'] = 'Réponse automatique';
$labels['bouncetitle'] = 'Rapport de remise';
$labels['advertisingtitle'] = 'Publicité';
$labels['adulttitle'] = 'Pour adultes';
$labels['othertitle'] = 'Étiqueté';
$labels['newslettersentence'] = '$server a reconnu un envoi en nombre.';
$labels['listsentence'] = '$server a reconnu un message adressé à une liste de discussion.';
$labels['automatedsentence'] = '$server a reconnu un message envoyé par une machine.';
$labels['autoreplysentence'] = '$server a reconnu une réponse automatique.';
$labels['bouncesentence'] = '$server a reconnu un rapport sur la remise d’un message.';
$labels['headersource'] = 'L’expéditeur a étiqueté ce message $class.';
$labels['receivedsource'] = 'Un serveur intermédiaire a étiqueté ce message $class.';
$labels['labelsource'] = '$server a étiqueté ce message $class.';
$labels['unknownsource'] = 'Ce message est étiqueté $class.';
$labels['receivedtoo'] = 'Un serveur intermédiaire aussi.';
$labels['labeltoo'] = '$server aussi.';
$labels['meaning'] = 'Ce que cela signifie ($host)';
$labels['why'] = 'Pourquoi ?';
$labels['details'] = 'Détails';
$labels['morelabels'] = 'Autres étiquettes ($count)';
$labels['unlisted'] = '$server a omis d’autres étiquettes ($count).';
$labels['unsubscribereason'] = 'Il contient un lien de désabonnement.';
$labels['campaignreason'] = 'Il a été envoyé par un outil de campagnes.';
$labels['servicereason'] = 'Il est passé par un service d’envoi pour entreprises.';
$labels['bulkreason'] = 'Il est marqué comme envoi en nombre ou automatique.';
$labels['listreason'] = 'Il est passé par une liste de diffusion.';
$labels['managerreason'] = 'Il vient du programme qui gère une liste de diffusion.';
$labels['newsaddressreason'] = 'L’adresse de l’expéditeur est typique des newsletters.';
$labels['machineaddressreason'] = 'L’adresse de l’expéditeur est typique des messages automatiques.';
$labels['receiptreason'] = 'Son objet évoque un reçu ou un code à usage unique.';
$labels['noticereason'] = 'Il ressemble à un avis ou à un rapport.';
$labels['programreason'] = 'Il indique qu’un programme l’a envoyé.';
$labels['bouncereason'] = 'Il est marqué comme rapport de remise.';
$labels['bouncesubjectreason'] = 'Son objet évoque un rapport de remise.';
$labels['answerreason'] = 'Il est marqué comme réponse automatique.';
$labels['answersubjectreason'] = 'Son objet évoque une réponse automatique.';
$labels['noanswerreason'] = 'Il demande de ne pas y répondre automatiquement.';
$labels['htmlreason'] = 'Il n’a pas de version en texte brut, contrairement à la plupart des messages personnels.';
$labels['personreason'] = 'Il ressemble aussi un peu à un message personnel.';
$labels['otherreason'] = 'Il présente des signes typiques de ce genre de message.';
$labels['guess'] = 'C’est une supposition, qui peut être fausse.';
$labels['signs'] = 'Les signes dans l’en-tête du message : $signs.';
$labels['siterule'] = 'Une règle écrite par l’administrateur du serveur s’applique à ce message.';
$labels['onlyaclaim'] = 'N’importe qui peut mettre n’importe quelle étiquette sur un message : elle ne prouve rien '
    . 'sur l’expéditeur.';
$labels['validated'] = 'DNSSEC a validé qui a publié ce lien, mais ni la page ni le message.';
$labels['notvalidated'] = 'DNSSEC n’a pas validé ce lien.';
$labels['noneresult'] = 'Aucune explication n’est publiée pour cette étiquette.';
$labels['permerrorresult'] = 'Cette étiquette, ou l’enregistrement qui devrait l’expliquer, est incorrecte.';
$labels['temperrorresult'] = 'L’explication n’a pas pu être consultée à l’arrivée du message.';
$labels['nolink'] = 'Aucun lien vers une explication ne peut être affiché.';
$labels['reach'] = 'Joindre le titulaire de cette adresse :';
$labels['unused'] = '(hors service)';
$labels['morecontacts'] = 'Autres contacts ($count)';
$labels['contactowner'] = 'Ces contacts sont publiés pour $address. N’importe qui peut falsifier une adresse '
    . 'd’expéditeur : ils ne montrent donc pas qui a envoyé ce message.';
$labels['contactvalidated'] = 'DNSSEC a validé qui a publié ces contacts, mais pas leur exactitude.';
$labels['contactnotvalidated'] = 'DNSSEC n’a pas validé ces contacts.';
$labels['chosentitle'] = 'Votre choix';
$labels['choseninbox'] = 'Ce message est resté dans la boîte de réception, comme vous l’avez choisi pour cet '
    . 'expéditeur ou cette liste.';
$labels['chosenfolder'] = 'Ce message a été classé dans $folder, comme vous l’avez choisi pour cet expéditeur ou '
    . 'cette liste.';
$labels['aboutsender'] = 'Les messages de ce type de cet expéditeur :';
$labels['aboutlist'] = 'Les messages de cette liste :';
$labels['toinbox'] = 'Garder dans la boîte de réception';
$labels['tofolder'] = 'Classer dans $folder';
$labels['writertofolder'] = 'Classer seulement ceux de cet auteur dans $folder';
$labels['unsubscribe'] = 'Se désabonner';
$labels['choices'] = 'Vos choix';
$labels['choiceshelp'] = 'Voir ou annuler vos choix pour les expéditeurs';
$labels['openfolder'] = 'Ouvrir le dossier $folder';
$labels['unwantedhelp'] = 'Écarter ce message et les prochains du même type de cet expéditeur ou de cette liste';
$labels['senderinbox'] = 'Les messages de ce type de $sender restent désormais dans la boîte de réception.';
$labels['senderfolder'] = 'Les messages de ce type de $sender vont désormais dans $folder.';
$labels['listinbox'] = 'Les messages de cette liste restent désormais dans la boîte de réception.';
$labels['listfolder'] = 'Les messages de cette liste vont désormais dans $folder.';
$labels['writerfolder'] = 'Les messages de cet auteur sur cette liste vont désormais dans $folder.';
$labels['mailingsfolder'] = 'Les envois en nombre de $sender vont désormais dans $folder. Les reçus et les codes à '
    . 'usage unique peuvent encore arriver dans la boîte de réception.';
$labels['severalfolder'] = '$count messages ont été déplacés. Les messages de ce type de leurs expéditeurs vont '
    . 'désormais dans $folder.';
$labels['personblocked'] = 'Si l’expéditeur est une personne, cela peut concerner tous ses messages.';
$labels['personspared'] = 'Cela ne vaut pas pour les messages écrits par une personne.';
$labels['unlessunwanted'] = 'Si vous aviez déjà choisi $unwanted pour ces messages, ce choix demeure.';
$labels['willask'] = 'Votre serveur demandera à l’expéditeur d’arrêter, s’il le peut. Vous pouvez annuler pendant un '
    . 'court moment.';
$labels['onlymoved'] = 'Déplacé dans $folder. Cela ne change rien pour les prochains messages.';
$labels['gone'] = 'Le message n’est plus dans ce dossier : rien n’a été déplacé.';
$labels['undone'] = 'Remis en place. Le déplacement ne compte plus.';
$labels['undo'] = 'Annuler';
$labels['banner'] = 'Afficher un bandeau qui indique le type du message';
$labels['banneralways'] = 'toujours';
$labels['bannerunlessautomated'] = 'sauf pour les messages automatiques';
$labels['bannernever'] = 'jamais';
