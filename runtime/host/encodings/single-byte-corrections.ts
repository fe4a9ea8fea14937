// Where Encode's single-byte tables differ from iconv-lite's. The notation is that of `describedTable`.

export const SINGLE_BYTE_CORRECTIONS: Record<string, string | undefined> = {
  AdobeStandardEncoding: `ascii 7f!7f 27=2019 60=2018 a1=a1-a3,2044,a5,192,a7,a4,27,201c,ab,2039-203a,fb01-fb02
    b1=2013,2020-2021,b7 b6=b6,2022,201a,201e,201d,bb,2026,2030 bf=bf c1=60,b4,2c6,2dc,af,2d8-2d9,a8 ca=2da,b8
    cd=2dd,2db,2c7,2014 e1=c6 e3=aa e8=141,d8,152,ba f1=e6 f5=131 f8=142,f8,153,df 20<a0 2d<ad a4<2215 b4<2219 c5<2c9`,
  AdobeSymbol: `ascii 7f!7f 22=2200 24=2203 27=220b 2a=2217 2d=2212
    40=2245,391-392,3a7,394-395,3a6,393,397,399,3d1,39a-39d,39f-3a0,398,3a1,3a3-3a5,3c2,3a9,39e,3a8,396 5c=2234
    5e=22a5 60=f8e5,3b1-3b2,3c7,3b4-3b5,3c6,3b3,3b7,3b9,3d5,3ba-3bb,b5,3bd,3bf-3c0,3b8,3c1,3c3-3c5,3d6,3c9,3be,3c8,3b6
    7e=223c
    a0=20ac,3d2,2032,2264,2044,221e,192,2663,2666,2665,2660,2194,2190-2193,b0-b1,2033,2265,d7,221d,2202,2022,f7
    b9=2260-2261,2248,2026,f8e6-f8e7,21b5,2135,2111,211c,2118,2297,2295,2205,2229-222a,2283,2287,2284,2282,2286
    ce=2208-2209,2220,2207,f6da,f6d9,f6db,220f,221a,22c5,ac,2227-2228,21d4,21d0-21d3,25ca,2329,f8e8-f8ea,2211
    e6=f8eb-f8f4 f1=232a,222b,2320,f8f5,2321,f8f6-f8fe 20<a0 44<2206 57<2126 6d<3bc a4<2215`,
  AdobeZdingbat: `ascii 7f!7f
    21=2701-2704,260e,2706-2709,261b,261e,270c-2727,2605,2729-274b,25cf,274d,25a0,274f-2752,25b2,25bc,25c6,2756,25d7
    78=2758-275e 80=f8d7-f8e4 a1=2761-2767,2663,2666,2665,2660,2460-2469,2776-2794,2192,2194-2195,2798-27af
    f1=27b1-27be 20<a0`,
  cp1006: `ascii 80=80-a0,6f0-6f9,60c,61b,ad,61f,fe81,fe8d
    b2=fe8e-fe8f,fe91,fb56,fb58,fe93,fe95,fe97,fb66,fb68,fe99,fe9b,fe9d,fe9f,fb7a,fb7c,fea1,fea3,fea5,fea7,fea9,fb84
    c8=feab,fead,fb8c,feaf,fb8a,feb1,feb3,feb5,feb7,feb9,febb,febd,febf,fec1,fec5,fec9-fed1,fed3,fed5,fed7,fed9,fedb
    e5=fb92,fb94,fedd,fedf-fee1,fee3,fb9e,fee5,fee7,fe85,feed,fba6,fba8-fbaa,fe80,fe89-fe8b,fef1-fef3,fbb0,fbae
    fe=fe7c-fe7d`,
  cp1026: `ascii 4=9c,9,86,7f,97,8d-8e 14=9d,85,8,87 1a=92,8f
    20=80-84,a,17,1b,88-8c,5-7,90-91,16,93-96,4,98-9b,14-15,9e,1a,20,a0,e2,e4,e0-e1,e3,e5,7b,f1,c7,2e,3c,28,2b,21,26
    51=e9-eb,e8,ed-ef,ec,df,11e,130,2a,29,3b,5e,2d,2f,c2,c4,c0-c1,c3,c5,5b,d1,15f,2c,25,5f,3e-3f,f8,c9-cb,c8,cd-cf,cc
    79=131,3a,d6,15e,27,3d,dc,d8,61-69,ab,bb,7d,60,a6,b1,b0,6a-72,aa,ba,e6,b8,c6,a4,b5,f6,73-7a,a1,bf,5d,24,40,ae
    b0=a2-a3,a5,b7,a9,a7,b6,bc-be,ac,7c,af,a8,b4,d7,e7,41-49,ad,f4,7e,f2-f3,f5,11f,4a-52,b9,fb,5c,f9-fa,ff,fc,f7
    e2=53-5a,b2,d4,23,d2-d3,d5,30-39,b3,db,22,d9-da,9f`,
  cp1047: `ascii 4=9c,9,86,7f,97,8d-8e 14=9d,a,8,87 1a=92,8f
    20=80-85,17,1b,88-8c,5-7,90-91,16,93-96,4,98-9b,14-15,9e,1a,20,a0,e2,e4,e0-e1,e3,e5,e7,f1,a2,2e,3c,28,2b,7c,26
    51=e9-eb,e8,ed-ef,ec,df,21,24,2a,29,3b,5e,2d,2f,c2,c4,c0-c1,c3,c5,c7,d1,a6,2c,25,5f,3e-3f,f8,c9-cb,c8,cd-cf,cc,60
    7a=3a,23,40,27,3d,22,d8,61-69,ab,bb,f0,fd-fe,b1,b0,6a-72,aa,ba,e6,b8,c6,a4,b5,7e,73-7a,a1,bf,d0,5b,de,ae,ac,a3,a5
    b3=b7,a9,a7,b6,bc-be,dd,a8,af,5d,b4,d7,7b,41-49,ad,f4,f6,f2-f3,f5,7d,4a-52,b9,fb-fc,f9-fa,ff,5c,f7,53-5a,b2,d4,d6
    ed=d2-d3,d5,30-39,b3,db-dc,d9-da,9f`,
  cp1255: 'cp1255 ca!ca',
  cp37: `ascii 4=9c,9,86,7f,97,8d-8e 14=9d,85,8,87 1a=92,8f
    20=80-84,a,17,1b,88-8c,5-7,90-91,16,93-96,4,98-9b,14-15,9e,1a,20,a0,e2,e4,e0-e1,e3,e5,e7,f1,a2,2e,3c,28,2b,7c,26
    51=e9-eb,e8,ed-ef,ec,df,21,24,2a,29,3b,ac,2d,2f,c2,c4,c0-c1,c3,c5,c7,d1,a6,2c,25,5f,3e-3f,f8,c9-cb,c8,cd-cf,cc,60
    7a=3a,23,40,27,3d,22,d8,61-69,ab,bb,f0,fd-fe,b1,b0,6a-72,aa,ba,e6,b8,c6,a4,b5,7e,73-7a,a1,bf,d0,dd-de,ae,5e,a3,a5
    b3=b7,a9,a7,b6,bc-be,5b,5d,af,a8,b4,d7,7b,41-49,ad,f4,f6,f2-f3,f5,7d,4a-52,b9,fb-fc,f9-fa,ff,5c,f7,53-5a,b2,d4,d6
    ed=d2-d3,d5,30-39,b3,db-dc,d9-da,9f`,
  cp424: `ascii 70!77 4=9c,9,86,7f,97,8d-8e 14=9d,85,8,87 1a=92,8f
    20=80-84,a,17,1b,88-8c,5-7,90-91,16,93-96,4,98-9b,14-15,9e,1a,20,5d0-5d8,a2,2e,3c,28,2b,7c,26,5d9-5e1,21,24,2a,29
    5e=3b,ac,2d,2f,5e2-5e9,a6,2c,25,5f,3e-3f 71=5ea 74=a0 78=2017,60,3a,23,40,27,3d,22 81=61-69,ab,bb 8f=b1,b0,6a-72
    9d=b8 9f=a4,b5,7e,73-7a af=ae,5e,a3,a5,b7,a9,a7,b6,bc-be,5b,5d,af,a8,b4,d7,7b,41-49,ad d0=7d,4a-52,b9
    e0=5c,f7,53-5a,b2 f0=30-39,b3 ff=9f`,
  cp500: `ascii 4=9c,9,86,7f,97,8d-8e 14=9d,85,8,87 1a=92,8f
    20=80-84,a,17,1b,88-8c,5-7,90-91,16,93-96,4,98-9b,14-15,9e,1a,20,a0,e2,e4,e0-e1,e3,e5,e7,f1,5b,2e,3c,28,2b,21,26
    51=e9-eb,e8,ed-ef,ec,df,5d,24,2a,29,3b,5e,2d,2f,c2,c4,c0-c1,c3,c5,c7,d1,a6,2c,25,5f,3e-3f,f8,c9-cb,c8,cd-cf,cc,60
    7a=3a,23,40,27,3d,22,d8,61-69,ab,bb,f0,fd-fe,b1,b0,6a-72,aa,ba,e6,b8,c6,a4,b5,7e,73-7a,a1,bf,d0,dd-de,ae,a2-a3,a5
    b3=b7,a9,a7,b6,bc-be,ac,7c,af,a8,b4,d7,7b,41-49,ad,f4,f6,f2-f3,f5,7d,4a-52,b9,fb-fc,f9-fa,ff,5c,f7,53-5a,b2,d4,d6
    ed=d2-d3,d5,30-39,b3,db-dc,d9-da,9f`,
  cp875: `ascii 3f!3f 4=9c,9,86,7f,97,8d-8e 14=9d,85,8,87 1a=92,8f
    20=80-84,a,17,1b,88-8c,5-7,90-91,16,93-96,4,98-9b,14-15,9e
    40=20,391-399,5b,2e,3c,28,2b,21,26,39a-3a1,3a3,5d,24,2a,29,3b,5e,2d,2f,3a4-3ab,7c,2c,25,5f,3e-3f,a8,386,388-389
    74=a0,38a,38c,38e-38f,60,3a,23,40,27,3d,22,385,61-69,3b1-3b6,b0,6a-72,3b7-3bc,b4,7e,73-7a,3bd-3c1,3c3,a3,3ac-3ae
    b4=3ca,3af,3cc-3cd,3cb,3ce,3c2,3c4-3c8,7b,41-49,ad,3c9,390,3b0,2018,2015,7d,4a-52,b1,bd dd=387,2019,a6,5c
    e2=53-5a,b2,a7 ee=ab-ac,30-39,b3,a9 fd=1a,bb,9f`,
  dingbats: `latin1 a0!ff
    21=2701-2704,260e,2706-2709,261b,261e,270c-2727,2605,2729-274b,25cf,274d,25a0,274f-2752,25b2,25bc,25c6,2756,25d7
    78=2758-275e a1=2761-2767,2663,2666,2665,2660,2460-2469,2776-2794,2192,2194-2195,2798-27af f1=27b1-27be`,
  'hp-roman8': 'hp-roman8 ef!ef ff=ff',
  'jis0201-raw': 'latin1 a0!ff 7e=203e a1=ff61-ff9f',
  'koi8-f': `koi8-u 9a!9a 91=2018-2019,201c-201d,2022,2013-2014,a9,2122 9b=bb,ae,ab 9f=a4,a0,452-453 a5=455 a8=458-45c
    ae=45e-45f,2116,402-403 b5=405 b8=408-40c be=40e-40f`,
  MacArabic: `macintosh 20!24 26!2b 2d!2f 3a!3a 3c!3e 5b!5f 7b!7d 7f!7f 81=a0 8b=6ba,ab 93=2026 98=bb 9b=f7
    a0=20-24,66a,26-2b,60c,2d-2f,660-669,3a,61b,3c-3e,61f,274a,621-63a,5b-5f,640-652,67e,679,686,6d5,6a4,6af,688,691
    fb=7b-7d,698,6d2`,
  MacCentralEurRoman: 'maccenteuro 7f!7f',
  MacCroatian: 'MacCroatian 7f!7f bd=3a9 d8=f8ff db=20ac',
  MacCyrillic: 'MacCyrillic 7f!7f a2=490 b6=491 ff=20ac',
  MacUkrainian: 'MacCyrillic 7f!7f a2=490 b6=491 ff=20ac',
  MacDingbats: `ascii 7f!7f
    21=2701-2704,260e,2706-2709,261b,261e,270c-2727,2605,2729-274b,25cf,274d,25a0,274f-2752,25b2,25bc,25c6,2756,25d7
    78=2758-275e 80=2768-2775 a1=2761-2767,2663,2666,2665,2660,2460-2469,2776-2794,2192,2194-2195,2798-27af
    f1=27b1-27be`,
  MacFarsi: `macintosh 20!24 26!2b 2d!2f 3a!3a 3c!3e 5b!5f 7b!7d 7f!7f 81=a0 8b=6ba,ab 93=2026 98=bb 9b=f7
    a0=20-24,66a,26-2b,60c,2d-2f,6f0-6f9,3a,61b,3c-3e,61f,274a,621-63a,5b-5f,640-652,67e,679,686,6d5,6a4,6af,688,691
    fb=7b-7d,698,6d2`,
  MacGreek: 'MacGreek 7f!7f 9c=20ac af=b7 ff=ad',
  MacHebrew: `macintosh 20!25 27!3f 5b!5b 5d!5d 7b!7d 7f!7f a0=20-25,20aa,27,29,28,2a-3f
    c1=201e,f89b-f89e,5bc,fb4b,fb35 cb=5b8,5b7,5b5-5b6,5b4 d6=fb2a-fb2b,5bf,5b0,5b2,5b1,5bb,5b9
    df=5b3,5d0-5ea,7d,5d,7b,5b,7c 81>5f2.5b7 c0>f86a.5dc.5b9 de>5b8.f87f`,
  MacIcelandic: 'maciceland 7f!7f bd=3a9 db=20ac f0=f8ff',
  MacRoman: 'MacRoman 7f!7f bd=3a9 db=20ac f0=f8ff',
  MacRomanian: 'macintosh 7f!7f ae=102,218 bd=3a9,103,219 db=20ac de=21a-21b f0=f8ff',
  MacRumanian: 'macintosh ae=102,15e be=103,15f de=162-163 f0=f8ff',
  MacSami: `maciceland 27!27 28=27 98=98 a2=10c b0=110,14a,21e-21f,160,166 b7=17d,10d,111,14b,161,167,17e f0=f8ff
    f6=1b7,292,1ee-1ef,1e4-1e9`,
  MacSymbol: `ascii 7f!7f 22=2200 24=2203 27=220d 2a=2217 2d=2212
    40=2245,391-392,3a7,394-395,3a6,393,397,399,3d1,39a-39d,39f-3a0,398,3a1,3a3-3a5,3c2,3a9,39e,3a8,396 5c=2234
    5e=22a5 60=f8e5,3b1-3b2,3c7,3b4-3b5,3c6,3b3,3b7,3b9,3d5,3ba-3bd,3bf-3c0,3b8,3c1,3c3-3c5,3d6,3c9,3be,3c8,3b6
    7e=223c
    a0=20ac,3d2,2032,2264,2044,221e,192,2663,2666,2665,2660,2194,2190-2193,b0-b1,2033,2265,d7,221d,2202,2022,f7
    b9=2260-2261,2248,2026,f8e6,23af,21b5,2135,2111,211c,2118,2297,2295,2205,2229-222a,2283,2287,2284,2282,2286
    ce=2208-2209,2220,2207,ae,a9,2122,220f,221a,22c5,ac,2227-2228,21d4,21d0-21d3,22c4,3008
    e5=2211,239b-239d,23a1-23a3,23a7-23aa,f8ff,3009,222b,2320,23ae,2321,239e-23a0,23a4-23a6,23ab-23ad
    e2>ae.f87f,a9.f87f,2122.f87f`,
  MacThai: `MacThai 7f!7f db=2060
    83>e48.f875,e49.f875,e4a.f875,e4b.f875,e4c.f875,e48.f873,e49.f873,e4a.f873,e4b.f873,e4c.f873 8f>e4d.f874
    92>e31.f874,e47.f874,e34.f874,e35.f874,e36.f874,e37.f874,e48.f874,e49.f874,e4a.f874,e4b.f874,e4c.f874`,
  MacTurkish: 'MacTurkish 7f!7f bd=3a9 f0=f8ff f5=f8a0',
  nextstep: `ascii
    80=a0,c0-c5,c7-d6,d9-de,b5,d7,f7,a9,a1-a3,2044,a5,192,a7,a4,2019,201c,ab,2039-203a,fb01-fb02,ae,2013,2020-2021,b7
    b5=a6,b6,2022,201a,201e,201d,bb,2026,2030,ac,bf,b9,2cb,b4,2c6,2dc,af,2d8-2d9,a8,b2,2da,b8,b3,2dd,2db,2c7,2014,b1
    d2=bc-be,e0-e5,e7-ec,c6,ed,aa,ee-f1,141,d8,152,ba,f2-f6,e6,f9-fb,131,fc-fd,142,f8,153,df,fe-ff ff=fffd`,
  'posix-bc': `ascii 4=9c,9,86,7f,97,8d-8e 14=9d,a,8,87 1a=92,8f
    20=80-85,17,1b,88-8c,5-7,90-91,16,93-96,4,98-9b,14-15,9e,1a,20,a0,e2,e4,e0-e1,e3,e5,e7,f1,60,2e,3c,28,2b,7c,26
    51=e9-eb,e8,ed-ef,ec,df,21,24,2a,29,3b,9f,2d,2f,c2,c4,c0-c1,c3,c5,c7,d1,5e,2c,25,5f,3e-3f,f8,c9-cb,c8,cd-cf,cc,a8
    7a=3a,23,40,27,3d,22,d8,61-69,ab,bb,f0,fd-fe,b1,b0,6a-72,aa,ba,e6,b8,c6,a4,b5,af,73-7a,a1,bf,d0,dd-de,ae,a2-a3,a5
    b3=b7,a9,a7,b6,bc-be,ac,5b-5d,b4,d7,f9,41-49,ad,f4,f6,f2-f3,f5,a6,4a-52,b9,fb-fc,db,fa,ff,d9,f7,53-5a,b2,d4,d6
    ed=d2-d3,d5,30-39,b3,7b,dc,7d,da,7e`,
  symbol: `latin1 a0!a0 ff!ff 22=2200 24=2203 27=220d 2a=2217 2d=2212
    40=2245,391-392,3a7,394-395,3a6,393,397,399,3d1,39a-39d,39f-3a0,398,3a1,3a3-3a5,3c2,3a9,39e,3a8,396 5c=2234
    5e=22a5 60=f8e5,3b1-3b2,3c7,3b4-3b5,3c6,3b3,3b7,3b9,3d5,3ba-3bd,3bf-3c0,3b8,3c1,3c3-3c5,3d6,3c9,3be,3c8,3b6
    7e=223c a1=3d2,2032,2264,2044,221e,192,2663,2666,2665,2660,2194,2190-2193
    b2=2033,2265,d7,221d,2202,2022,f7,2260-2261,2248,2026,f8e6-f8e7,21b5,2135,2111,211c,2118,2297,2295,2205,2229-222a
    c9=2283,2287,2284,2282,2286,2208-2209,2220,2207,ae,a9,2122,220f,221a,22c5,ac,2227-2228,21d4,21d0-21d3,22c4,2329
    e2=f8e8-f8ea,2211,f8eb-f8f4,f8ff,232a,222b,2320,f8f5,2321,f8f6-f8fe`,
};
