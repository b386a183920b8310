# The words that tables use, by meaning and language. Case and accents do not matter.
# Commas part the entries, and an entry may be several words.

# Ages. A label is read once these words are turned into signs, and the fillers are dropped.
age_filler:
  en: age, ages, aged, year, years, yr, yrs, y, old, olds, of, from, and, or, than, completed
  cs: rok, roku, roky, rokov, let, letí, věk, nebo
  da: år, årige, aar, og, eller, end
  de: Jahr, Jahre, Jahren, Jährige, Jähriger, jährig, J, Alter von, von, und, oder, u, als
  es: año, años, de, edad, o
  et: aastat, aastased, aastane, ja
  fi: v, vuotta, vuotiaat, vuotias, tai
  fr: an, ans, révolus, et, ou, d
  hu: év, éves, évesek, és
  is: ára, árs, ári
  it: anno, anni, di, da, età, ed, e
  ja: 歳, 才
  ko: 세
  lt: metai, metų, ir
  lv: gadi, gads, gadu
  nl: jaar, jarigen, jarige, en, dan
  pl: lat, lata, i
  pt: ano, anos, idade, que
  ro: ani, și
  ru: лет, год, года, и
  sl: leto, leti, leta, godina, godine
  sv: åringar, och, än
  tr: yaş, ve
age_below:
  en: lt, under, below, less, younger
  de: unter, weniger, jünger
  es: menor, menores, menos
  fi: alle
  fr: moins
  it: meno, minore
  nl: jonger, onder
  pl: poniżej
  ro: sub
  ru: моложе
  sv: mindre, yngre
age_above:
  en: over, above, older, more, up, plus, p, w, inf, upwards
  cs: více, viac, starší, več, više
  da: derover, ældre, mere
  de: mehr, älter, über, darüber
  es: más, mayores
  et: vanemad, enam
  fi: yli, enemmän
  hu: felett, idősebb, több
  is: eldri
  it: oltre, più
  ja: 歳以上, 以上
  ko: 세이상, 이상
  lt: vyresni, daugiau
  lv: vairāk
  nl: ouder, meer
  "no": eldre, mer
  pl: więcej, powyżej
  pt: mais
  ro: peste
  ru: более, старше
  sv: äldre, däröver
  tr: üzeri
age_from:
  en: ge
  de: ab
  nl: vanaf
age_to:
  en: to, through
  cs: až, do
  de: bis
  es: a, hasta
  nl: t m
  sv: till, til
age_before:
  nl: tot
one:
  en: one
  de: ein, einem
  es: un
  nl: één
  pt: um
  sv: ett
infant:
  en: infant, infants, on 1st year, in 1st year, 1st year, first year
  cs: do 1 roku
  de: Säuglinge, im 1. Lebensjahr
  is: á 1. ári
  it: fino a 1 anno
hours: {en: "hour, hours", de: Stunden, es: "hora, horas", fr: heures}
days: {en: "day, days", de: "Tag, Tage, Tagen", es: "día, días", fr: "jour, jours", it: giorni}
weeks: {en: "week, weeks", de: "Woche, Wochen", es: "semana, semanas", fr: semaines}
months: {en: "month, months", de: "Monat, Monate, Monaten", es: "mes, meses", fr: mois, it: mesi}

# Sexes and totals.
female:
  en: f, female, females, fem, woman, women, w, girls
  cs: ženy, žena, ženske, žene
  da: k, kvinder, kvinde
  de: weiblich, weibliches, Frauen, Frau
  es: femenino, mujer, mujeres, dones
  et: naised
  fi: naiset
  fr: femme, femmes, féminin
  hu: nő, nők
  is: konur
  it: femmine, donne
  ja: 女, 女性
  ko: 여자, 여성
  lt: moterys
  lv: sievietes
  nl: v, vrouwen, vrouw
  "no": kvinner
  pl: kobiety
  pt: feminino, mulher, mulheres
  ro: femei, feminin
  el: θήλεις, γυναίκες
  ru: женщины
  sv: kvinnor
  tr: kadın
male:
  en: m, male, males, man, men, boys
  cs: muži, muž, moški, muškarci
  da: mænd
  de: männlich, männliches, Männer, Mann
  es: hombre, hombres, varones, homes
  et: mehed
  fi: miehet
  fr: h, homme, hommes, masc, masculin
  hu: férfi, férfiak
  is: karlar
  it: maschi, uomini
  ja: 男, 男性
  ko: 남자, 남성
  lt: vyrai
  lv: vīrieši
  nl: mannen
  "no": menn
  pl: mężczyźni
  pt: masculino, homem, homens
  ro: bărbați
  el: άρρενες, άνδρες
  ru: мужчины
  tr: erkek
both_sexes:
  en: >
    t, b, both, both sexes, all sexes, persons, person, people, p, mf, fm, m f, combined, unisex,
    males and females, men and women, women and men, both genders
  de: beide Geschlechter, Männer und Frauen, Frauen und Männer
  it: maschi e femmine
  es: ambos, ambos sexos
  et: mehed ja naised
  fr: hm, les deux sexes, deux sexes, hommes et femmes
  nl: totaal mannen en vrouwen, mannen en vrouwen
  "no": begge kjønn
  pt: ambos os sexos, homens e mulheres
  ru: оба пола
  sv: båda könen
total:
  en: >
    total, totals, grand total, subtotal, sub total, all, sum, overall, whole country,
    entire country, nationwide
  cs: celkem, spolu, skupaj, ukupno
  da: i alt, ialt, hele landet
  de: insgesamt, zusammen, gesamt, alle, Summe
  es: todos, todas
  et: kokku
  fi: yhteensä, koko maa
  fr: tous, toutes, ensemble
  hu: összesen
  is: alls
  it: totale
  ja: 総数, 合計, 男女計
  ko: 계, 합계, 전체
  lt: iš viso
  lv: pavisam, kopā
  nl: totaal
  pl: ogółem, razem
  el: σύνολο
  ru: всего
  sv: totalt, samtliga, alla, riket, hela riket
  tr: toplam
# What may stand beside a word for a total, as in "All ages".
totalled:
  en: >
    age, ages, age groups, years, groups, regions, areas, races, persons, people, deciles,
    quintiles, sex, sexes, gender, all ages, months, weeks
  da: alder, aldre
  de: Altersgruppen
  es: las edades, edades, nacional
  fr: âges, les âges
  nl: leeftijd, leeftijden
  pt: as idades
  sv: ålder, åldrar
unknown:
  en: >
    unk, unknown, not stated, ns, not known, unspecified, not specified, na, n a, nan, null,
    missing, not reported, no indication
  cs: nezjištěno, neznámý
  da: uoplyst
  de: unbekannt, ohne Angabe
  es: desconocido, desconocida, no consta, no especificado, no especificada
  et: teadmata
  fi: tuntematon
  fr: inconnu, non déclaré, sans indication, non précisé
  hu: ismeretlen
  it: non indicato, non indicata, ignota
  ja: 不詳, 年齢不詳
  ko: 미상, 연령미상
  nl: onbekend
  "no": uoppgitt, ukjent
  pl: nieznany, nieustalony
  pt: ign, ignorado, ignorada, desconhecido, desconhecida
  sv: okänd, uppgift saknas

# Dates. Each language has the twelve months in order; their first letters stand for them too.
month_names:
  en: January, February, March, April, May, June, July, August, September, October, November, December
  da: januar, februar, marts, april, maj, juni, juli, august, september, oktober, november, december
  de: Januar, Februar, März, April, Mai, Juni, Juli, August, September, Oktober, November, Dezember
  es: enero, febrero, marzo, abril, mayo, junio, julio, agosto, septiembre, octubre, noviembre, diciembre
  fr: janvier, février, mars, avril, mai, juin, juillet, août, septembre, octobre, novembre, décembre
  it: gennaio, febbraio, marzo, aprile, maggio, giugno, luglio, agosto, settembre, ottobre, novembre, dicembre
  nl: januari, februari, maart, april, mei, juni, juli, augustus, september, oktober, november, december
  "no": januar, februar, mars, april, mai, juni, juli, august, september, oktober, november, desember
  pt: janeiro, fevereiro, março, abril, maio, junho, julho, agosto, setembro, outubro, novembro, dezembro
  sv: januari, februari, mars, april, maj, juni, juli, augusti, september, oktober, november, december
year: {en: year, cs: rok, de: Jahr, es: año, fr: année, it: anno, ja: 年, ko: 년, pt: ano, ro: anul, sv: år}
month: {en: "m, mm, month", de: Monat, es: mes, fr: mois}
quarter: {en: "q, quarter", de: Quartal, es: "t, trimestre", nl: kwartaal, sv: "k, kvartal"}
week:
  en: w, wk, week
  da: u, uge, uke
  de: KW, Woche, Kalenderwoche
  es: SM, semana
  fr: semaine
  sv: v, vecka
provisional:
  en: p, r, e, provisional, preliminary, revised, final, estimate, estimated
  de: vorläufig
  fr: provisoire
  nl: JJ00
unfinished:
  en: partial, incomplete, unfinished, ytd, to date, so far, through, first half, part year
  de: unvollständig, bis, Halbjahr
  es: parcial, incompleto, hasta, semestre
  fr: partiel, partielle, incomplet, incomplète
  it: parziale
  nl: tot en met
running_total:
  en: cumulative, cumulated, running total, year to date, ytd
  de: kumuliert, kumulierte, kumulativ
  es: acumulado, acumulados, acumuladas
  fr: cumul, cumulé, cumulés
  it: cumulati
year_start:
  en: beginning of year, beginning of the year, start of year, start of the year, start of period
  cs: počátku roku, počáteční stav
  da: årets begyndelse, årets begynnelse, primo
  de: Jahresanfang, Jahresbeginn, Anfang des Jahres, Beginn des Jahres
  es: inicio del año, principio de año, inicio de año
  et: aasta alguses
  fi: vuoden alussa
  fr: début d'année, début de l'année
  it: inizio anno, inizio dell'anno
  lv: gada sākumā
  nl: begin van het jaar, begin van de periode
  pt: início do ano
  sv: årets början
  lt: metų pradžioje
year_end:
  en: end of year, end of the year, year end, end year, end of period
  cs: konci roku, koncový stav
  da: årets udgang, årets utgang, ultimo året
  de: Jahresende, Ende des Jahres
  es: final del año, fin de año, fin del año
  it: fine anno, fine dell'anno, fine periodo
  nl: einde van het jaar, eind van de periode
  pl: końcu roku, koniec roku
  pt: final do ano, fim do ano
  fi: vuoden lopussa
  fr: fin d'année, fin de l'année
  sv: årets slut
mid_year:
  en: mid, midyear, mean, average
  da: middelfolketal, middelfolkemengde
  de: Jahresdurchschnitt, Durchschnitt, durchschnittliche, mittlere, Jahresmitte
  es: media, medio
  fi: keskiväkiluku
  fr: moyenne
  nl: gemiddelde
  sv: medelfolkmängd
# A line of a title that dates the export, and not the figures.
exported:
  en: updated, update, extracted, created, published, released, downloaded, generated
  de: Stand

# Units and measures.
number:
  en: number, numbers, count, counts, n, nr, no, persons, people, absolute, units, estimate, value, observed
  da: antal, antall
  de: Anzahl, absolut, Personen
  es: número, personas, valor, valores absolutos
  fi: lukumäärä
  fr: nombre, effectif, effectifs
  nl: aantal
in: {en: in, cs: v, da: i, es: en, pl: w, pt: em}
thousands:
  en: thousand, thousands
  cs: tis, tisících
  de: Tausend, Tsd
  es: miles de, en miles
  fi: tuhatta
  fr: milliers
  hu: ezer
  it: migliaia
  ja: 千人, 単位千人, 1 000人
  ko: 천명, 천 명
  nl: duizend, duizenden
  pl: tys, tysiącach
  pt: milhares
  ro: mii
  ru: тыс, тысяч
  sv: tusen, tusental, tusind
ten_thousands: {ja: 万人, ko: 만명}
millions: {en: "millions, in million", de: "Millionen, Mio", es: millones, it: milioni, pl: mln}
rate:
  en: rate, rates
  de: Ziffer, Sterbeziffer, Sterberate
  es: tasa, tasas
  fr: taux
  it: tasso, tassi
  pt: taxa
  sv: dödstal
per:
  en: per
  de: je, pro, auf
  es: por, por cada
  fr: pour
  "no": pr
  pl: na
percent:
  en: percent, per cent, percentage, pct, share, proportion
  de: Prozent, Anteil
  es: porcentaje
  fr: pourcentage
  sv: procent, prosent, andel
# Figures that are neither deaths, people nor plain death rates.
other_figure:
  en: >
    ratio, index, rank, standardised, standardized,
    adjusted, expected, excess, bound, limit, confidence, ci, error, deviation, change, growth,
    increase, density, births, stillbirths, fertility, migration, immigration, emigration, marriages,
    probability, expectancy, survivors, yll, ylls, yld, ylds, daly, dalys, life lost, incidence,
    prevalence, median age, mean age
  de: altersstandardisiert, Geborene, Lebendgeborene, Geburten
  es: nacimientos, estandarizada, ajustada
  fr: naissances, standardisé
  it: percentuale, nati
  sv: födda, fødte
# Headings of columns whose labels are versions of the same figures, and so cannot be added.
version:
  en: variant, scenario, version, vintage, source, release, projection, method, type of age, age type
  de: Variante
  fr: type d'âge
# Labels of such versions.
version_label:
  en: >
    provisional, preliminary, final, revised, original, corrected, copy, draft, backup, residence,
    occurrence, occurrences, occurred, registration, registrations, registered, de facto, de jure
  de: vorläufig, endgültig, Kopie, Ereignisort, Wohnort
  es: definitivo, definitivos, ocurrencia, inscripción, residencia
  fr: provisoire, définitif, domiciliés, enregistrés
  pt: ocorrência

# In a title that stands again above the rest of a table.
continued: {en: "continued, contd, cont", de: Fortsetzung, es: continuación, fr: suite}

# Wholes and parts.
of_which:
  en: of which, of whom, thereof, among which
  cs: z toho
  da: heraf, hvorav
  de: darunter, dar
  es: de los cuales, de las cuales
  fi: josta, joista
  fr: dont
  hu: ebből
  it: di cui
  nl: waarvan, w o
  pl: w tym
  pt: dos quais, das quais
  ro: din care
  sv: varav, därav
# Headings of columns of places.
area:
  en: >
    region, regions, area, areas, state, province, county, district, municipality, city, territory,
    geography, place, nuts, canton, council
  cs: kraj, okres, území, vuzemi
  da: område, kommune, fylke, landsdel
  de: Bundesland, Bundesländer, Kreis, Kanton, Gebiet, Gemeinde
  es: provincia, provincias, comunidad, comunidades, departamento, entidad, municipio
  fi: alue, maakunta
  fr: département, territoire
  it: regione, territorio
  nl: regio, provincie, gemeente
  pl: województwo, powiat
  pt: região, distrito, estado, uf
  ro: judete, regiuni
  sv: län, kommun
# An area with such a word in its name is no whole country.
part_of_a_country:
  en: >
    north, south, east, west, northern, southern, eastern, western, central, centre, center, urban,
    rural, capital, city, cities, metro, metropolitan, coast, coastal, inland, mainland, rest, other,
    large, big
  de: Nord, Süd, Ost, Norden, Süden, Osten, Westen, Mitte, Stadt, übrige
  es: norte, sur, este, oeste, centro, urbano, urbana, resto
  fr: sud, est, ouest, urbain, métropole, métropolitaine, reste
  pt: sul, continente
# Beside these, a country is one origin among several.
# A label for everyone, which may stand beside only some of them.
everyone:
  en: >
    whole population, entire population, total population, general population, overall population,
    national population, full population, population total, all population, everyone, everybody,
    all residents, all inhabitants, all adults, all members, all participants, whole cohort,
    entire cohort, full cohort, total cohort, whole sample, full sample, total sample,
    whole portfolio, total portfolio, national total, whole nation
  da: hele befolkningen
  de: Gesamtbevölkerung, Allgemeinbevölkerung, gesamte Bevölkerung, Bevölkerung insgesamt
  es: población total, población general, toda la población
  fi: koko väestö
  fr: population totale, population générale, ensemble de la population, France entière
  it: popolazione totale, popolazione generale
  nl: totale bevolking, algemene bevolking
  pt: população total, população geral
  sv: hela befolkningen
# In a heading or a label, these show groups that exclude each other, however unequal their sizes.
exclusive:
  en: >
    race, ethnicity, education, income, wealth, deprivation, marital, smoking, status, level, class,
    non, not, no, never, without, false, unknown, low, lower, middle, high, higher, poor, rich,
    primary, secondary, tertiary, white, native, natives, majority, married, employed, owner, owners
  de: Bildung, Einkommen, Familienstand, nicht, ohne, niedrig, hoch, Deutsche
  es: educación, estado civil, sin, bajo, alto
  fr: diplôme, revenu, sans
  pt: raça, escolaridade, sem, branca
  sv: utbildning, inkomst, civilstånd, ej, utan, låg, hög
elsewhere:
  en: >
    abroad, foreign, overseas, outside, birth, born, origin, citizenship, nationality, other countries,
    rest, world, elsewhere, eu, europe, africa, asia, oceania
  de: Ausland, Staatsangehörigkeit, Geburtsland
  es: extranjero, nacimiento, nacionalidad
  fr: étranger, naissance, nationalité
  sv: utlandet, utrikes, födelseregion, Europa

# The beginnings of words that name a cause of death.
cause:
  en: >
    cancer, neoplas, tumo, leuk, lymphom, melanom, heart, cardio, cardiac, cvd, ihd, circulat, ischem, ischaem,
    stroke, cerebrovasc, respirat, copd, pneumon, influenz, covid, tubercul, hiv, malaria, infecti,
    sepsis, diabet, dementia, alzheimer, parkinson, cirrhos, digestive, disease, suicid, homicid,
    assault, accident, injur, drown, poison, overdos, opioid, drug, alcohol, firearm, external cause,
    maternal, perinatal, congenital
  de: Krebs, Neubildung, Krankheit, Kreislauf, Suizid, Unfall, Unfälle
  es: enfermedad
  fr: maladie
  it: malatti
  nl: kanker, ziekte
  pt: doença
  sv: sjukdom, sykdom, sygdom, självmord, selvmord, kreft, kræft
excluding:
  en: all cause, all causes, excluding, excl, except, without, including, incl, non
  de: ohne, einschließlich
  es: sin
  fr: hors, sauf
