"""Real towns, at about their centres: id, name, latitude, longitude."""

from vsp_core.model.timetable import Place

CHIAYI = (
    Place("Chiayi", "Chiayi 嘉義", 23.4791, 120.4412, is_depot=True),
    Place("Minxiong", "Minxiong 民雄", 23.5551, 120.4315),
    Place("Shuishang", "Shuishang 水上", 23.4339, 120.3996),
    Place("Zhongpu", "Zhongpu 中埔", 23.4251, 120.5230),
    Place("Taibao", "Taibao 太保", 23.4595, 120.3329),
    Place("Xingang", "Xingang 新港", 23.5518, 120.3477),
    Place("Zhuqi", "Zhuqi 竹崎", 23.5231, 120.5513),
    Place("Fanlu", "Fanlu 番路", 23.4652, 120.5551),
    Place("Lantan", "Lantan 蘭潭", 23.4690, 120.4850),
    Place("Jiabei", "Jiabei 嘉北", 23.4999, 120.4485),
    Place("Nanjing", "Nanjing 南靖", 23.4134, 120.3866),
    Place("Hemu", "Hemu 和睦", 23.4480, 120.4680),
)
YUNLIN = (
    Place("Douliu", "Douliu 斗六", 23.7118, 120.5412, is_depot=True),
    Place("Huwei", "Huwei 虎尾", 23.7082, 120.4337, is_depot=True),
    Place("Beigang", "Beigang 北港", 23.5755, 120.3025, is_depot=True),
    Place("Xiluo", "Xiluo 西螺", 23.7980, 120.4658),
    Place("Gukeng", "Gukeng 古坑", 23.6426, 120.5620),
    Place("Linnei", "Linnei 林內", 23.7587, 120.6155),
    Place("Baozhong", "Baozhong 褒忠", 23.6943, 120.3105),
    Place("Kouhu", "Kouhu 口湖", 23.5852, 120.1856),
    Place("Dounan", "Dounan 斗南", 23.6797, 120.4791),
    Place("Sihu", "Sihu 四湖", 23.6377, 120.2257),
)
YILAN = (
    Place("Yilan", "Yilan 宜蘭", 24.7546, 121.7580),
    Place("Luodong", "Luodong 羅東", 24.6779, 121.7746),
    Place("Jiaoxi", "Jiaoxi 礁溪", 24.8270, 121.7753),
    Place("Toucheng", "Toucheng 頭城", 24.8590, 121.8226),
    Place("Wujie", "Wujie 五結", 24.6846, 121.7983),
    Place("Dongshan", "Dongshan 冬山", 24.6364, 121.7921),
    Place("Suao", "Su'ao 蘇澳", 24.5952, 121.8514),
    Place("Yuanshan", "Yuanshan 員山", 24.7459, 121.7217),
    Place("Sanxing", "Sanxing 三星", 24.6670, 121.6530),
)
